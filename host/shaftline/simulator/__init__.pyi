from .telegraph import ring as ring
from .telegraph import rung as rung
