"""Loops: how many pairs of numbers up to 1,500 have no common divisor."""


def main() -> None:
    count = 0
    for i in range(1, 1501):
        for j in range(1, 1501):
            a, b = i, j
            while b != 0:
                a, b = b, a % b
            if a == 1:
                count += 1
    print(count)


main()
