"""Mark the smallest parts in which two formulas differ."""

from dataclasses import replace

from reproductions.audit.notation.tree import Node, NodeKind, members


def marked(one: Node, other: Node) -> tuple[Node, Node]:
    if _same(one, other):
        return one, other
    for kind in (NodeKind.SUM, NodeKind.PRODUCT):
        if kind in (one.kind, other.kind) and (pair := _marked_members(one, other, kind)):
            return pair
    alike = (one.kind, one.text, len(one.parts)) == (other.kind, other.text, len(other.parts))
    if not alike or one.kind in (NodeKind.SUM, NodeKind.PRODUCT):
        return _whole(one), _whole(other)
    firsts, seconds = zip(*map(marked, one.parts, other.parts), strict=True)
    return replace(one, parts=firsts), replace(other, parts=seconds)


def _marked_members(one: Node, other: Node, kind: NodeKind) -> tuple[Node, Node] | None:
    """Two sums or products with their unmatched members marked; None if they share none."""
    firsts, seconds = list(members(one, kind)), list(members(other, kind))
    odd_firsts, odd_seconds = [], list(range(len(seconds)))
    for k, member in enumerate(firsts):
        twin = next((j for j in odd_seconds if _same(member, seconds[j])), None)
        if twin is None:
            odd_firsts.append(k)
        else:
            odd_seconds.remove(twin)
    if len(odd_firsts) == len(odd_seconds):
        for k, j in zip(odd_firsts, odd_seconds, strict=True):
            firsts[k], seconds[j] = marked(firsts[k], seconds[j])
    elif len(odd_firsts) == len(firsts):
        return None
    else:
        firsts = [_whole(x) if k in odd_firsts else x for k, x in enumerate(firsts)]
        seconds = [_whole(x) if k in odd_seconds else x for k, x in enumerate(seconds)]
    return _rebuilt(one, firsts, kind), _rebuilt(other, seconds, kind)


def _rebuilt(node: Node, parts: list[Node], kind: NodeKind) -> Node:
    return replace(node, parts=tuple(parts)) if node.kind is kind else parts[0]


def _whole(node: Node) -> Node:
    return replace(node, marked=True)


def _same(one: Node, other: Node) -> bool:
    return _in_any_order(one) == _in_any_order(other)


def _in_any_order(node: Node) -> str:
    parts = [_in_any_order(part) for part in node.parts]
    commutes = node.kind in (NodeKind.SUM, NodeKind.PRODUCT)
    return f"{node.kind.name} {node.text}({', '.join(sorted(parts) if commutes else parts)})"
