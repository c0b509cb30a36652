from .description import shaft_line as shaft_line
from .model import Loading as Loading
from .model import PointLoad as PointLoad
from .solver import LineSolver as LineSolver
