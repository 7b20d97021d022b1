"""Refusals that name their place."""


class Refusal(ValueError):
    """Bad input. It gathers its place as it travels outward, and leaves the package as a plain ValueError."""

    def __init__(self, cause: str) -> None:
        super().__init__(cause)
        self.cause = cause
        self.place: list[str] = []

    def within(self, place: str) -> "Refusal":
        self.place.insert(0, place)
        return self

    def in_cell(self, row: int, column: int) -> "Refusal":
        """The row and the column are counted from 0 here, and from 1 in the message."""
        return self.within(f"row {row + 1}, column {column + 1}")

    def at(self, place: str) -> ValueError:
        return ValueError(f"{', '.join([place, *self.place])}: {self.cause}")


def kind_of(value: object) -> str:
    return f"is of type {type(value).__name__}"
