"""The `dask` command, told that this machine is 127.0.0.1.

Left to itself, Dask may learn its own address by asking for the route to a public one.
"""

import distributed.utils
from dask.__main__ import main

if __name__ == "__main__":
    distributed.utils._get_ip = lambda *_arguments, **_options: "127.0.0.1"
    main()
