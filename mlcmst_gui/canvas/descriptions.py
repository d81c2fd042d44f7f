"""A node or a link in words, as lines of plain text."""

from mlcmst_gui.document.link_edits import Ends
from mlcmst_gui.document.sketch import Sketch, hanging_from, path_to_root
from mlcmst_gui.drawing.wording import amount, counted, length_text, one_line, quantity


def describe_node(sketch: Sketch, node_id: str) -> list[str]:
    problem = sketch.problem
    node = problem.nodes[problem.index[node_id]]
    lines = [f"{one_line(node_id)} (root)" if node.is_root else one_line(node_id)]
    if not node.is_root:
        lines.append(f"Demand {quantity(node.demand)}")
    if sketch.tree is None:
        return lines
    *below_top, top = path_to_root(sketch.parents, node_id)
    if not problem.nodes[problem.index[top]].is_root:
        lines.append("Not connected")
    elif below_top:
        length = sum(link.length for link in sketch.tree.links if link.node in below_top)
        lines.append(
            f"{counted(len(below_top), 'link')} to {one_line(top)}, {length_text(problem, length)} long"
        )
    if hanging := hanging_from(sketch.parents, node_id):
        demand = sum(problem.nodes[problem.index[other]].demand for other in hanging)
        lines.append(f"Serves {counted(len(hanging), 'terminal')} with demand {quantity(demand)}")
    return lines


def describe_link(sketch: Sketch, ends: Ends) -> list[str]:
    lines = [" to ".join(one_line(end) for end in sorted(ends))]
    for link in sketch.tree.links if sketch.tree else ():
        if link.node in ends and link.parent in ends:
            lines = [
                f"{one_line(link.node)} to {one_line(link.parent)}",
                f"Type: {one_line(link.link_type.label)}",
                f"Load {quantity(link.load)} of {quantity(link.capacity)} ({link.load / link.capacity:.0%})",
                f"Length {length_text(sketch.problem, link.length)}",
                f"Cost {amount(link.cost)}",
            ]
    rules = sketch.problem.rules
    lines += ["Already built" if link.built else "Locked" for link in rules.locked if link.ends == ends]
    lines += ["Forbidden" for pair in rules.forbidden if frozenset(pair) == ends][:1]
    faults = [fault for fault in sketch.faults if ends in map(frozenset, fault.links)]
    return lines + [one_line(fault.message, 70) for fault in faults[:3]]
