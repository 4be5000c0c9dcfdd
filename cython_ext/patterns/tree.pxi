# The syntax tree of a pattern.

cdef enum NodeKind:
    TEXT  # literal characters; if `folded` they are case-folded, and match whatever folds to them
    ONE_OF  # one character of `chars`
    SEQUENCE  # the children, one after another
    CHOICE  # one of the children; the first is preferred
    CAPTURE  # the child, as group `number`
    REPEAT  # the child, from `least` to `most` times
    ATOMIC  # the child's first match, with no second try
    LOOK_AHEAD
    LOOK_BEHIND  # the child matches at most `most` characters
    REFERENCE  # what group `number` captured
    TEXT_START
    TEXT_END
    LAST_LINE_END  # `$`: the end, or the place before a line end that closes the text
    BOUNDARY  # between a word and a non-word

cdef enum Greed:
    GREEDY
    LAZY
    POSSESSIVE

cdef enum:
    UNBOUNDED = 0x7FFFFFFF

cdef struct Node:
    uint8_t kind  # a NodeKind
    uint8_t greed  # a Greed
    uint8_t folded  # TEXT and REFERENCE: case is ignored
    uint8_t negative  # LOOK_AHEAD, LOOK_BEHIND and BOUNDARY
    uint32_t number  # groups count from 0 here
    uint32_t least
    uint32_t most
    const uint8_t* text
    size_t size  # of `text`, in bytes
    const CharSet* chars
    Node* child  # the first
    Node* next  # among the children of the parent


cdef inline Node* new_node(Arena* arena, NodeKind kind, Node* child) except NULL nogil:
    cdef Node* node = <Node*>allocate_zeroed(arena, sizeof(Node))
    node.kind = kind
    node.child = child
    return node


cdef Node* new_one_of(Arena* arena, const CharSet* chars) except NULL nogil:
    cdef Node* node = new_node(arena, ONE_OF, NULL)
    node.chars = chars
    return node


cdef Node* new_text(Arena* arena, const uint8_t* text, size_t size, bint folded) except NULL nogil:
    cdef Node* node = new_node(arena, TEXT, NULL)
    cdef char* room
    if folded:
        room = <char*>allocate(arena, mapping_room(size))
        size = fold_utf8(<const char*>text, size, room)
        text = <const uint8_t*>room
    node.text = text
    node.size = size
    node.folded = folded
    return node


cdef uint64_t longest(const Node* node) noexcept nogil:
    """The most characters that a node can match, or UNBOUNDED."""
    cdef const Node* child = node.child
    cdef uint64_t most = 0
    if node.kind == TEXT:
        most = utf8_length(node.text, node.size)
    elif node.kind == ONE_OF:
        most = 1
    elif node.kind == REFERENCE:
        most = UNBOUNDED
    elif node.kind == REPEAT:
        most = UNBOUNDED if node.most == UNBOUNDED else node.most * longest(child)
    elif node.kind in (SEQUENCE, CHOICE, CAPTURE, ATOMIC):
        while child != NULL:
            most = most + longest(child) if node.kind == SEQUENCE else max(most, longest(child))
            child = child.next
    return min(most, <uint64_t>UNBOUNDED)


cdef const Node* first_part(const Node* node) noexcept nogil:
    """The innermost node with which every match of `node` begins."""
    while node.kind in (SEQUENCE, CAPTURE, ATOMIC) and node.child != NULL:
        node = node.child
    return node


cdef inline size_t last_line_end(const uint8_t* text, size_t size) noexcept nogil:
    """Where the line end that closes the text starts, or `size` if there is none."""
    cdef size_t at = size
    if size == 0 or not contains(&LINE_ENDS, utf8_previous(text, &at, 0)):
        return size
    if at > 0 and text[at] == c'\n' and text[at - 1] == c'\r':
        return at - 1
    return at
