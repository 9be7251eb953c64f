"""Threads that compete for the interpreter's lock."""

from concurrent.futures import ThreadPoolExecutor


def total(limit: int) -> int:
    return sum(number * number for number in range(limit))


with ThreadPoolExecutor(4) as pool:
    print(sum(pool.map(total, [500_000] * 8)))
