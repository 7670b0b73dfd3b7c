"""A conformance harness for Gupta and Zhang's interactive coding scheme (arXiv 2207.01144).

`__init__.pyi` lists the public API. Each name loads on first use, so importing this is quick.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
