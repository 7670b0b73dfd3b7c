"""Classes that hook into the language."""

from support.subset_cases import cases_in

READ = cases_in("""
__LIMIT, _Rules__LIMIT = 1, 2
class Rules:
    __unit = 3
    def __init__(self, __n):
        self.__n = __n
    def __scaled(self):
        def __inner():
            return self.__n * self.__unit
        return __inner()
    def total(self):
        return self.__scaled() + __LIMIT
def f(a):
    return Rules(a).total(), __LIMIT
---
__LIMIT = 1
class Rules:
    small = staticmethod(lambda n: n > 0 and n < __LIMIT)
def f(a):
    return Rules.small(a)
---
class Rules:
    def scaled(self, __by):
        return __by
def f(a):
    return Rules().scaled(__by=a)
---
@dataclasses.dataclass(order=True)
class Box:
    n: int
    def __len__(self):
        return 0
    def __add__(self, other):
        return 0
    def __str__(self):
        raise RuntimeError
    def __post_init__(self):
        assert self.n != 2
def f(a):
    return Box(a).n, Box(a) == Box(1)
---
@dataclasses.dataclass
class Base:
    n: int
    unit: int = dataclasses.field(default=1, init=False)
class Checked(Base):
    unit = 5
    def __post_init__(self):
        raise ValueError
def f(a):
    return Checked(a).n, Checked(a).unit, Base(a).unit
---
def nonzero(box, field, n):
    assert n
@attrs.define(on_setattr=attrs.setters.convert)
class Box:
    _n: int = attrs.field(converter=abs, validator=[attrs.validators.ge(0), nonzero])
    rows: list = attrs.Factory(list)
    def __attrs_post_init__(self):
        assert self._n != 1
def f(a):
    return attrs.evolve(Box(n=a), rows=[a])
---
@attrs.frozen
class Base:
    n: int = attrs.field(validator=attrs.validators.instance_of(int))
@attrs.frozen
class Box(Base):
    rows: list = attrs.field(eq=False, factory=list)
def f(a):
    return {Box(1): "one"}.get(Box(a, [a])), Base(a) == Box(a)
---
class Shape(typing.Protocol):
    def area(self): ...
class Square(Shape):
    def __init__(self, side):
        self.side = side
    def area(self):
        return self.side**2
class Cube(Square):
    def __init__(self, side):
        Square.__init__(self, side)
        self.faces = 6
def f(a):
    return Cube(a).area() * Cube(a).faces, isinstance(Cube(a), Square | None)
---
class Level(enum.Enum):
    LOW, HIGH = (1, "l"), (2, "h")
    def __init__(self, step, letter):
        self.step, self.letter = step, letter
    def __str__(self):
        return self.name.lower()
    @property
    def stop(self):
        return self.step + 1
def f(c):
    level = Level.LOW if c else Level.HIGH
    print(level, [level])
    return f"{level}", level.step, level.stop, level.letter, level.value
---
class Point(typing.NamedTuple):
    x: int
class Shifted(Point):
    @property
    def x(self):
        return 1 if self[0] > 0 else 2
    def _replace(self, x):
        return 1 if x > 0 else 2
def f(a, c):
    point = Shifted(a) if c else Shifted(1)
    return point.x, point._replace(x=a)
---
class Doubler:
    unguarded = abs
    def __call__(self, n):
        return 2 * n
    def __hash__(self):
        raise RuntimeError
def f(a):
    return Doubler()(a)
---
@attrs.frozen
class Box:
    n: int
def f(a, q, s):
    print(Box(a), {a: [q]}, f"{s} and {a!r}", f, None)
    return a
""")

_HOOKS = (
    "def __setattr__(self, name, value): self.__dict__[name] = 0",
    "def __getattribute__(self, name): return 0",
    "def __getattr__(self, name): return 0",
    "def __del__(self): pass",
    "def __index__(self): return 0",
    "__class__ = int",
    "def __new__(cls, n): return 0",
    "n = property(lambda self: 0, lambda self, value: None)",
    "unit = type('Described', (), {'__get__': lambda *_: 0})()",
    "unit = type('Guarded', (), {'__set__': lambda *_: 0})()",
    "unit = type('Other', (property,), {'__get__': lambda *_: 0})(abs)",
    "unit = classmethod(property(lambda cls: 0))",
)
_USES = (
    ("def __bool__(self): return False", "1 if Box(a) else 0"),
    ("def __len__(self): return 0", "not Box(a)"),
    ("def __eq__(self, other): return True", "Box(a) in [1]"),
    ("def __ne__(self, other): return False", "Box(a) != None"),
    ("def __gt__(self, other): return True", "None < Box(a)"),
    ("def __radd__(self, other): return 0", "sum([Box(a)])"),
    ("def __hash__(self): raise RuntimeError", "{}.get(Box(a))"),
    ("def __iter__(self): raise RuntimeError", "zip(Box(a)) is None"),
    ("def items(self): return [(1, 2)]", "{**Box(a)}"),
    ("def __str__(self): raise RuntimeError", "print(Box(a))"),
    ("def __str__(self): return 0", "print(Box(a))"),
    ("def __repr__(self): return str(1 // 0)", "print({1: [Box(a)]})"),
    ("def __format__(self, form): raise RuntimeError", "print(f'{Box(a)}')"),
)
_ENUM_HOOKS = (
    ("def __bool__(self): return False", "bool(Level.LOW)"),
    ("def __eq__(self, other): return True", "Level.LOW == a"),
    ("__hash__ = object.__hash__", "{Level.LOW: 1}.get(a)"),
    ("def __str__(self): return str(SEEN.append(1) or len(SEEN))", "str(Level.LOW)"),
    ("def __str__(self): return str(SEEN.append(1) or len(SEEN))", "'%s' % Level.LOW"),
    ("def __repr__(self): raise RuntimeError", "'{!r}'.format(Level.LOW)"),
    ("def __format__(self, form): raise RuntimeError", "f'{Level.LOW}'"),
    ("_missing_ = classmethod(lambda cls, n: SEEN.append(n) or cls.LOW)", "Level(7)"),
)


def _statement(use):
    return use if use.startswith("print") else f"return {use}"


REFUSED = [
    *(
        f"class Base:\n    {hook}\n@dataclasses.dataclass\nclass Box(Base):\n    n: int\n"
        "def f(a):\n    return Box(a).n  # here"
        for hook in _HOOKS
    ),
    *(
        f"class Box:\n    def __init__(self, n):\n        self.n = n\n    {hook}\n"
        f"def f(a):\n    {_statement(use)}  # here"
        for hook, use in _USES
    ),
    *(
        f"SEEN = []\nclass Level(enum.IntEnum):\n    LOW = 1\n    {hook}\n"
        f"def f(a):\n    return {use}  # here"
        for hook, use in _ENUM_HOOKS
    ),
    *cases_in("""
class Everything(type):
    def __instancecheck__(cls, value):
        return True
class Box(metaclass=Everything):
    pass
def f(a):
    return isinstance(a, Box)  # here
---
class Falsy(type):
    def __bool__(cls):
        return False
TABLE = {1: (Falsy("Box", (), {}),)}
def f(a):
    return bool(TABLE[1][0])  # here
---
@typing.runtime_checkable
class Sized(typing.Protocol):
    def size(self): ...
class Box:
    def __init__(self):
        self.size = abs
def f(a):
    return isinstance(Box(), Sized)  # here
---
@dataclasses.dataclass
class Box:
    n: int
    scale: dataclasses.InitVar[int] = 2
    def __post_init__(self, scale):
        assert self.n != scale
def f(a):
    return Box(a).n  # here
---
@dataclasses.dataclass
class Box:
    n: int
    def __post_init__(self):
        self.n = abs(self.n)  # here
def f(a):
    return Box(a).n
---
@attrs.define
class Base:
    n: int = attrs.field(converter=abs)
@dataclasses.dataclass
class Box(Base):
    n: int
def f(a):
    return Box(a).n  # here
---
@attrs.define(init=False, slots=False)
class Box:
    n: int = attrs.field(converter=abs)
    def __init__(self, n):
        self.n = n  # here
def f(a):
    return Box(a).n
---
@dataclasses.dataclass(frozen=True)
class Box:
    n: int
    __hash__ = object.__hash__
def f(a):
    return Box(a) in {Box(a)}  # here
---
@dataclasses.dataclass(frozen=True)
class Box:
    n: int = dataclasses.field(compare=False, hash=True)
def f(a):
    return Box(a) in {Box(1)}  # here
---
@attrs.frozen
class Box:
    n: int = attrs.field(repr=lambda n: str(1 // n))
def f(a):
    print(Box(a))  # here
---
class Base:
    def __init__(self):
        self.n = 1  # here
class Box(Base):
    def __init__(self, has_n):
        if has_n:
            Base.__init__(self)
def f(c):
    return Box(c).n
---
class Box:
    def __init__(self):
        return 1
def f(a):
    return Box() is None  # here
---
class Box:
    def __call__(self):
        return 1
BOX = Box()
BOX.__call__ = lambda: 2
def f(a):
    return BOX()  # here
---
class Twice(functools.partial):
    def __call__(self, n):
        return 2 * n
RULE = Twice(abs)
def f(a):
    return RULE(a)  # here
---
CALLS = itertools.count()
class Meter(enum.Enum):
    ONLY = 1
    @property
    def reading(self):
        return next(CALLS)
def f(a):
    return "{0.reading}".format(Meter.ONLY)  # here
---
class Corner(tuple, enum.Enum):
    NEAR, FAR = (0, 0), (1, 1)
def f(c):
    return (Corner.NEAR if c else Corner.FAR)[0]  # here
---
class Box:
    pass
def made(n):
    return (Box(),)
def f(a):
    return made(a) == made(a)  # here
---
import types
LAZY = types.ModuleType("lazy")
LAZY.__getattr__ = lambda name, calls=itertools.count(): next(calls)
def f(a):
    return LAZY.limit  # here
---
class Box:
    pass
def f(a):
    match Box():
        case Box(n=1):  # here
            return 1
    return 0
"""),
]
