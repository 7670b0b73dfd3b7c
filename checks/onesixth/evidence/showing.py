"""A result as a short table, for `print` and for notebooks."""

from collections.abc import Sequence
from html import escape


class ShownAsTable:
    __slots__ = ()

    def _rows(self) -> Sequence[Sequence[object]]:
        """The headings come first."""
        raise NotImplementedError

    def __str__(self) -> str:
        rows = [[str(cell) for cell in row] for row in self._rows()]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)

    def _repr_html_(self) -> str:
        def line(row: Sequence[object], tag: str) -> str:
            cells = (f'<{tag} style="text-align: left">{escape(str(c))}</{tag}>' for c in row)
            return f"<tr>{''.join(cells)}</tr>"

        headings, *rows = self._rows()
        return f"<table>{line(headings, 'th')}{''.join(line(row, 'td') for row in rows)}</table>"

    def _repr_mimebundle_(self, **_options: object) -> dict[str, str]:
        """Without this, IPython's plain form would be the whole `repr`."""
        return {"text/plain": str(self), "text/html": self._repr_html_()}
