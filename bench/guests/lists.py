"""List building: 500 times, grow a list to 10,000 items, map it to another, and add that up."""

from collections.abc import Callable


def upto(n: int) -> list[int]:
    items: list[int] = []
    while len(items) < n:
        items.append(len(items))
    return items


def mapped(f: Callable[[int], int], items: list[int]) -> list[int]:
    return [f(item) for item in items]


def step(turn: int, total: int) -> int:
    total //= 2
    for item in mapped(lambda x: x + turn, upto(10000)):
        total += item
    return total


result = 0
for turn in range(500):
    result = step(turn, result)
print(result)
