"""The tools by name."""

from ikspark_gui.viewport.tools.picking import ContactTool, LoopTool, SphereTool
from ikspark_gui.viewport.tools.selecting import SelectTool
from ikspark_gui.viewport.tools.sketching import CuboidTool, RegionTool

TOOLS = {t.name: t for t in (SelectTool, CuboidTool, RegionTool, SphereTool, LoopTool, ContactTool)}
