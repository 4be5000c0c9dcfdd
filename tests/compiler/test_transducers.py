import pytest

from fomacg_py.compiler.transducers import INPUTS, TABLES, transducer


def arcs_of(state):
    """For each verdict: the output and the next state."""
    arcs = [(label[0], (label[-1], arc.targetstate)) for label, arc in state.all_transitions()]
    assert len(dict(arcs)) == len(arcs), "the machine is deterministic on its input"
    return dict(arcs)


@pytest.mark.parametrize("name", TABLES)
def test_a_table_is_the_machine_of_its_expression(name):
    """The two are walked together, so this holds for cohorts of any length."""
    machine, rows = transducer(name), TABLES[name].split()
    pairs = [(0, machine.initialstate)]
    for row, state in pairs:
        assert (row == len(rows) - 1) == (state in machine.finalstates)
        arcs = arcs_of(state)
        assert set(arcs) == set(INPUTS)
        for column, verdict in enumerate(INPUTS):
            output, target = arcs[verdict]
            assert rows[row][2 * column] == output
            if (pair := (int(rows[row][2 * column + 1]), target)) not in pairs:
                pairs.append(pair)
    assert len(pairs) == len(rows) == len(machine.states)
