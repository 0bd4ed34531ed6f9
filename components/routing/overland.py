"""Diffusive-wave sheet flow: one pass over the wet land from high to low.

Each store solves its own implicit balance against its neighbours' levels at the start of the step,
and hands its outflow on with the solutes in it. The pass is conservative and positive at any step.
"""

from talik.components.routing.physics import sheet_flow, sheet_power
from talik.components.routing.sheet import Sheet
from talik.core.kernels import Indices, Records, kernel

# A film thinner than this above its sill stays where it is.
_STILL_FILM = 1e-7  # m
_TOLERANCE = 1e-7  # of the depth
_ITERATIONS = 100
_FEW_MISPLACED = 20  # are put right more quickly by plain insertion


@kernel
def note_levels(stores: Records) -> None:
    """Note every water level at the start of a step, before any water is added."""
    for index in range(stores.size):
        stores[index].level = stores[index].bed + stores[index].volume / stores[index].area


@kernel
def flow_overland(sheet: Sheet, step: float) -> int:
    """Move water and solutes off the land. Returns a store that failed, or -1."""
    _sort_by_level(sheet.order, sheet.stores)
    for index in sheet.order:
        store = sheet.stores[index]
        if store.volume <= store.still_volume and not store.was_open:
            continue
        lowest_sill = _open_links(sheet, index, step)
        store.was_open = store.volume > store.still_volume
        if lowest_sill >= 0.0:
            depth = _solve_depth(sheet, index, lowest_sill, step)
            if not depth >= 0.0:
                return index
            _hand_on(sheet, index, depth, step)
    return -1


@kernel
def _sort_by_level(order: Indices, stores: Records) -> None:
    """Shell's sort, which allocates nothing and is quick on an order that has hardly changed."""
    gap, disorder = 1, 0
    for position in range(1, order.size):
        disorder += stores[order[position - 1]].level < stores[order[position]].level
    if disorder == 0:
        return
    while disorder > _FEW_MISPLACED and gap < order.size // 9:
        gap = 3 * gap + 1
    while gap > 0:
        for position in range(gap, order.size):
            moving, place = order[position], position
            while place >= gap and stores[order[place - gap]].level < stores[moving].level:
                order[place] = order[place - gap]
                place -= gap
            order[place] = moving
        gap //= 3


@kernel
def _open_links(sheet: Sheet, index: int, step: float) -> float:
    """Find the links that run downhill. Returns the depth at which the first closes, or -1 if none is open.

    A link's `fall` is that of an empty giver. Its last flow is credited to it, since a receiver in
    steady flow passes that much on and does not rise.
    """
    store, lowest = sheet.stores[index], -1.0
    depth = store.volume / store.area
    for slot in range(sheet.neighbours.shape[1]):
        link, neighbour = sheet.links[index, slot], sheet.neighbours[index, slot]
        last_flow, link.flow = link.flow, 0.0
        if neighbour >= 0 and depth > link.sill - store.bed + _STILL_FILM:
            receiver = sheet.stores[neighbour]
            if store.bed + depth > receiver.level:
                link.backing = step / receiver.yielding_area
                link.fall = store.bed - receiver.level + last_flow * link.backing
                link.flow = 1.0  # marks it open
                closes = max(link.sill - store.bed, -link.fall)
                lowest = closes if lowest < 0.0 else min(lowest, closes)
    return lowest


@kernel
def _outflow(sheet: Sheet, index: int, depth: float) -> tuple[float, float]:
    """The flow through all open links at this depth, and its slope. Each link keeps its own as `trial`."""
    total = total_slope = 0.0
    over = power = 0.0
    for slot in range(sheet.neighbours.shape[1]):
        link = sheet.links[index, slot]
        if link.flow > 0.0:
            height = depth - (link.sill - sheet.stores[index].bed)
            if height != over:  # the links that lead down mostly share one sill
                over, power = height, sheet_power(height)
            link.trial, slope = sheet_flow(over, link.fall + depth, link.coefficient * power, link.backing)
            total, total_slope = total + link.trial, total_slope + slope
    return total, total_slope


@kernel
def _solve_depth(sheet: Sheet, index: int, low: float, step: float) -> float:
    """The depth left when the outflow at that depth has gone: Newton inside a bracket. NaN if it fails."""
    store = sheet.stores[index]
    available = high = store.volume / store.area
    depth = store.level - store.bed
    if not low < depth <= high:
        depth = high
    for _ in range(_ITERATIONS):
        flow, flow_slope = _outflow(sheet, index, depth)
        excess, slope = depth - available + flow * step / store.area, 1.0 + flow_slope * step / store.area
        if excess > 0.0:
            high = depth
        else:
            low = depth
        change = excess / slope
        if min(abs(change), high - low) <= _TOLERANCE * depth:
            return min(max(depth - change, low), high)
        depth = depth - change if low < depth - change < high else 0.5 * (low + high)
    return float("nan")


@kernel
def _hand_on(sheet: Sheet, index: int, depth: float, step: float) -> None:
    store, links, total = sheet.stores[index], sheet.links[index], 0.0
    for slot in range(links.size):
        if links[slot].flow > 0.0:
            links[slot].flow = links[slot].trial
            total += links[slot].flow
    leaving = max(0.0, store.volume - depth * store.area)
    for slot in range(links.size):
        if links[slot].flow > 0.0:
            # Each share is taken of what is still there, so round-off cannot overdraw the store.
            share = min(1.0, leaving * (links[slot].flow / total) / store.volume)
            links[slot].flow = share * store.volume / step
            move(sheet, index, sheet.neighbours[index, slot], share)


@kernel
def move(sheet: Sheet, giver: int, taker: int, share: float) -> None:
    """Move a share of a store, with all that it carries, to another or out of the graph if that is -1."""
    moved, is_delivery = share * sheet.stores[giver].volume, giver < sheet.order.size <= taker
    sheet.stores[giver].volume -= moved
    if taker >= 0:
        sheet.stores[taker].volume += moved
    for column in range(sheet.carried.shape[1]):
        carried = share * sheet.carried[giver, column]
        sheet.carried[giver, column] -= carried
        if taker >= 0:
            sheet.carried[taker, column] += carried
        if is_delivery:
            sheet.delivered[giver, column] += carried
