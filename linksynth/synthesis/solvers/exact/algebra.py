"""The algebra under the modules: linear systems, the solution structure, and Burmester's quartic."""

import math

from linksynth.compiled import Complexes, inline, inner
from linksynth.geometry.planar import cross, scaled

BURMESTER_ROWS = 4
BURMESTER_COLUMNS = 7
_ROOT_ITERATIONS = 200
_ROOT_SPIRAL = 0.4 + 0.9j
"""The usual first guesses of the Durand-Kerner iteration are powers of this number."""
_CONVERGED = 1e-22
"""The square of a relative step at which the roots are found."""
_REAL = 1e-7
"""A root is real if its imaginary part is a smaller share of it."""


@inline
def square(z: complex) -> float:
    """The squared length of a vector."""
    return z.real * z.real + z.imag * z.imag


@inline
def divide(above: complex, below: complex) -> complex:
    """A quotient that is NaN, not an exception, when the divisor is zero."""
    return scaled(above * below.conjugate(), 1.0 / square(below))


@inline
def nearest(z: complex, turns: bool) -> complex:
    """The nearest value that a rotation (a unit number) or a travel (a real one) can have."""
    return scaled(z, 1.0 / math.sqrt(square(z))) if turns else complex(z.real, 0.0)


@inner
def eliminate(matrix: Complexes, rows: int, unknowns: int) -> complex:
    """Make `rows` equations triangular in place. Column `unknowns` holds their constant terms.

    Returns the product of the pivots, signed as in a determinant.
    """
    product = 1.0 + 0j
    for column in range(unknowns):
        best = column
        for row in range(column + 1, rows):
            if square(matrix[row, column]) > square(matrix[best, column]):
                best = row
        if best != column:
            product = -product
            for k in range(column, unknowns + 1):
                matrix[best, k], matrix[column, k] = matrix[column, k], matrix[best, k]
        pivot = matrix[column, column]
        product *= pivot
        if square(pivot) > 0.0:
            for row in range(column + 1, rows):
                ratio = divide(matrix[row, column], pivot)
                for k in range(column + 1, unknowns + 1):
                    matrix[row, k] -= ratio * matrix[column, k]
    return product


@inner
def substitute(matrix: Complexes, unknowns: int) -> None:
    """Replace the constant terms of a triangular system by the unknowns that make each row vanish."""
    for row in range(unknowns - 1, -1, -1):
        total = matrix[row, unknowns]
        for k in range(row + 1, unknowns):
            total += matrix[row, k] * matrix[k, unknowns]
        matrix[row, unknowns] = -divide(total, matrix[row, row])


@inner
def structure_root(
    a: complex, b: complex, c: complex, d: complex, x_turns: bool, y_turns: bool, side: float
) -> tuple[complex, complex]:
    """One of the two roots of a*x*y + b*x + c*y + d = 0, where x and y are rotations or travels.

    With two rotations and a = 0 this is the triangle that closes a compatibility linkage, and `side`
    (1 or -1) picks one of its two assemblies. Where it does not close, the nearest miss is returned.
    """
    # y = -(b*x + d) / (a*x + c) is a unit or a real number where bend*|x|^2 + Re(slope*x) + level = 0.
    if y_turns:
        bend, level = square(b) - square(a), square(d) - square(c)
        slope = 2.0 * (b * d.conjugate() - a * c.conjugate())
    else:
        bend, level = cross(a, b), cross(c, d)
        slope = -1j * (b * c.conjugate() - a * d.conjugate())
    if x_turns:
        cosine = max(-1.0, min(1.0, -(bend + level) / math.sqrt(square(slope))))
        x = nearest(slope.conjugate(), True) * complex(cosine, side * math.sqrt(1.0 - cosine * cosine))
    else:
        spread = slope.real * slope.real - 4.0 * bend * level
        half = -0.5 * (slope.real + math.copysign(math.sqrt(max(0.0, spread)), slope.real))
        x = complex(level / half if side > 0.0 and spread >= 0.0 else half / bend, 0.0)
    return x, nearest(-divide(b * x + d, a * x + c), y_turns)


@inner
def _null_space(matrix: Complexes, basis: Complexes) -> None:
    """Three vectors that span the solutions of four real equations in seven unknowns."""
    used = 0
    for row in range(BURMESTER_ROWS):
        pivot = 0
        for k in range(BURMESTER_COLUMNS):
            if abs(matrix[row, k].real) > abs(matrix[row, pivot].real):
                pivot = k
        used |= 1 << pivot
        scale = 1.0 / matrix[row, pivot].real
        for other in range(BURMESTER_ROWS):
            ratio = matrix[other, pivot].real * scale
            if other != row:
                for k in range(BURMESTER_COLUMNS):
                    matrix[other, k] = 0.0 if k == pivot else matrix[other, k] - ratio * matrix[row, k]
        matrix[row, BURMESTER_COLUMNS] = pivot
    # The free unknowns get arbitrary, unrelated values, so that no root lies at infinity in this basis.
    for vector in range(3):
        free = 0
        for k in range(BURMESTER_COLUMNS):
            basis[vector, k] = 0.0
            if not used >> k & 1:
                basis[vector, k] = math.cos(0.7 + 1.3 * vector + 2.3 * free + 1.9 * vector * free)
                free += 1
        for row in range(BURMESTER_ROWS):
            pivot, total = int(matrix[row, BURMESTER_COLUMNS].real), 0.0
            for k in range(BURMESTER_COLUMNS):
                total += matrix[row, k].real * basis[vector, k].real
            basis[vector, pivot] = -total / matrix[row, pivot].real
        for k in range(1, 4):
            basis[vector, k] = complex(basis[vector, 2 * k - 1].real, basis[vector, 2 * k].real)


@inner
def _conic(basis: Complexes, one: int, other: int) -> complex:
    """The bilinear form of h*w - u*conj(v), on two of the vectors (h, u, v, w)."""
    forward = basis[one, 0] * basis[other, 3] - basis[one, 1] * basis[other, 2].conjugate()
    return complex(forward + basis[other, 0] * basis[one, 3] - basis[other, 1] * basis[one, 2].conjugate())


@inner
def _quartic_roots(c3: float, c2: float, c1: float, c0: float, roots: Complexes) -> None:
    """The roots of a monic quartic, by the Durand-Kerner iteration."""
    guess = complex(1.0 + math.sqrt(math.sqrt(abs(c0))), 0.0)
    for k in range(4):
        guess *= _ROOT_SPIRAL
        roots[k] = guess
    for _ in range(_ROOT_ITERATIONS):
        worst = 0.0
        for k in range(4):
            z, slope = roots[k], 1.0 + 0j
            for other in range(4):
                if other != k:
                    slope *= z - roots[other]
            step = divide((((z + c3) * z + c2) * z + c1) * z + c0, slope)
            roots[k] = z - step
            worst = max(worst, square(step) / (1.0 + square(z)))
        if not worst > _CONVERGED:
            break


@inner
def burmester_row(
    matrix: Complexes, row: int, a: complex, b: complex, c: complex, p: complex, q: complex, r: complex
) -> None:
    """Write |a*u + b*v + c| = |p*u + q*v + r| as a row. The numbers a, b, p and q have length one.

    The row is linear in 1, u, v and w = u*conj(v).
    """
    of_u, of_v = a * c.conjugate() - p * r.conjugate(), b * c.conjugate() - q * r.conjugate()
    of_w = a * b.conjugate() - p * q.conjugate()
    matrix[row, 0] = 0.5 * (square(c) - square(r))
    matrix[row, 1], matrix[row, 2] = of_u.real, -of_u.imag
    matrix[row, 3], matrix[row, 4] = of_v.real, -of_v.imag
    matrix[row, 5], matrix[row, 6] = of_w.real, -of_w.imag


@inner
def burmester_roots(matrix: Complexes, basis: Complexes) -> int:
    """Solve four `burmester_row`s, and return how many real solutions they have.

    Solution k replaces row k as (h, h*u, h*v, h*w), so one with u or v at infinity, a slider, has h = 0.
    `matrix` needs 4 by 8 entries, and `basis`, which is scratch space, 4 by 7.
    """
    _null_space(matrix, basis)
    # On basis[0] + s*basis[1] + t*basis[2], the condition w = u*conj(v) reads
    # t^2 + (b0 + b1*s)*t + c0 + c1*s + c2*s^2 = 0. Its imaginary part gives t, its real part a quartic.
    scale = divide(1.0 + 0j, _conic(basis, 2, 2))
    b0, b1 = 2.0 * scale * _conic(basis, 0, 2), 2.0 * scale * _conic(basis, 1, 2)
    c0, c1, c2 = scale * _conic(basis, 0, 0), 2.0 * scale * _conic(basis, 0, 1), scale * _conic(basis, 1, 1)
    n0, n1, n2, d0, d1 = -c0.imag, -c1.imag, -c2.imag, b0.imag, b1.imag
    e0, e1, e2 = b0.real * d0, b0.real * d1 + b1.real * d0, b1.real * d1
    f0, f1, f2 = d0 * d0, 2.0 * d0 * d1, d1 * d1
    m0, m1, m2, r0, r1, r2 = n0 + e0, n1 + e1, n2 + e2, c0.real, c1.real, c2.real
    lead = n2 * m2 + r2 * f2
    roots = basis[3]
    _quartic_roots(
        (n1 * m2 + n2 * m1 + r1 * f2 + r2 * f1) / lead,
        (n0 * m2 + n1 * m1 + n2 * m0 + r0 * f2 + r1 * f1 + r2 * f0) / lead,
        (n0 * m1 + n1 * m0 + r0 * f1 + r1 * f0) / lead,
        (n0 * m0 + r0 * f0) / lead,
        roots,
    )
    count = 0
    for k in range(4):
        s = roots[k].real
        if abs(roots[k].imag) < _REAL * (1.0 + abs(s)):
            t = (n0 + (n1 + n2 * s) * s) / (d0 + d1 * s)
            for _ in range(2):  # Newton's method wins back the digits that the elimination lost.
                miss = (t + b0 + b1 * s) * t + c0 + (c1 + c2 * s) * s
                along_s, along_t = b1 * t + c1 + 2.0 * c2 * s, 2.0 * t + b0 + b1 * s
                area = cross(along_s, along_t)
                s -= cross(miss, along_t) / area
                t -= cross(along_s, miss) / area
            for part in range(4):
                matrix[count, part] = basis[0, part] + s * basis[1, part] + t * basis[2, part]
            count += 1
    return count
