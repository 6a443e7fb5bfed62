"""Second opinions that share no code with the library, for rows that it reaches in one way only."""

from collections import Counter
from itertools import product


def primes(first: int, last: int) -> list[int]:
    """The odd primes from `first` to `last`."""
    return [n for n in range(max(first, 3), last + 1) if all(n % d for d in range(2, n))]


def two_adicity(p: int) -> int:
    """The s of p - 1 = 2^s q."""
    return ((p - 1) & (1 - p)).bit_length() - 1


def minimum(p: int) -> tuple[int, int]:
    """The least degree and its count, for p = 3 mod 4.

    Past p = 3 no degree is below n = (p + 1)/4, and c h has degree n, with h monic, exactly when
    c^2 (h^2 - (x^r - 1)(x - a)) = x for some a. Each a leaves one h to try.
    """
    r, n = (p - 1) // 2, (p + 1) // 4
    constants = sum(all(c * c % p == b * b % p for b in range(1, p)) for c in range(p))
    if constants:
        return 0, constants
    count = 0
    for a in range(p):
        # Coefficients are listed from the highest down.
        target = [1, -a] + [0] * (r - 2) + [-1, a]
        h = [1]
        for j in range(1, n + 1):
            h.append((target[j] - sum(h[i] * h[j - i] for i in range(1, j))) * (r + 1) % p)
        square = [
            sum(h[i] * h[j - i] for i in range(max(0, j - n), min(j, n) + 1))
            for j in range(2 * n + 1)
        ]
        *high, linear, constant = ((x - y) % p for x, y in zip(square, target, strict=True))
        if not any(high) and constant == 0:
            count += sum(c * c * linear % p == 1 for c in range(p))
    return n, count


def tonelli_shanks(p: int) -> dict[int, int]:
    """How many Tonelli-Shanks polynomials have each degree, by a meet in the middle."""
    d = 1 << two_adicity(p) - 1
    q, r = (p - 1) // (2 * d), (p - 1) // 2
    root = next(pow(n, q, p) for n in range(2, p) if pow(n, r, p) != 1)
    # The sum at k is the coefficient of this degree, up to a unit.
    terms = sorted((((r - (k * q - 1) // 2) % r, k) for k in range(1, 2 * d, 2)), reverse=True)

    def sums(positions: range) -> list[tuple[int, ...]]:
        rows = [[pow(root, n * k, p) for n in positions] for _, k in terms]
        return [
            tuple(sum(e * x for e, x in zip(signs, row, strict=True)) % p for row in rows)
            for signs in product((1, -1), repeat=len(positions))
        ]

    # The sums of a half are closed under negation, so equal ones are as many as opposite ones.
    left, right = sums(range(d // 2)), sums(range(d // 2, d))
    vanish = []
    for depth in range(d + 1):
        others = Counter(key[:depth] for key in right)
        vanish.append(sum(others[key[:depth]] for key in left))
    counts = {degree: vanish[i] - vanish[i + 1] for i, (degree, _) in enumerate(terms)}
    return {degree: count for degree, count in counts.items() if count}
