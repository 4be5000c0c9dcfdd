"""The language server. docs/editor.md is the manual.

A *project* is one grammar with the files that it includes. A *note* is an error or a finding, as the editor
shows it. After an edit, errors come first, quick findings next, and the *study* last: proofs, and a run over
the corpus, in a process of its own.

  server       the protocol's requests and notifications
  projects     the open texts, and which grammars they belong to
  reviews      what is done after an edit, and in which order
  positions    between our lines and columns and the protocol's
  notes        errors and findings, with their fixes
  navigation   definitions, references, renaming, completion, hover and the outline
  study        the slow work
"""
