"""Tables as people save them: CSV in any dialect and encoding, or a workbook.

table = read_table(path, Layout(("from_stop", "to_stop", "at")))
seconds = table.times("at")
table.check()  # raises one InputError that lists every faulty row
"""

from engine.importing.tables.header import read_table
from engine.importing.tables.layout import Layout
from engine.importing.tables.table import Table

__all__ = ["Layout", "Table", "read_table"]
