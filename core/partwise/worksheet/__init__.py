"""A forecast as a sheet of cells, and what is typed or pasted there as changes to its scenario."""

from partwise.worksheet.cells import RefusedError
from partwise.worksheet.display import LAYERS, sheet_for_grid, sheet_table
from partwise.worksheet.edits import Edit, read_edit
from partwise.worksheet.sheet import Sheet
