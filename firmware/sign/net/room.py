"""Gives back code that will not run again, on a board that is short of heap.

MicroPython frees a function's bytecode with the function. A module that loses any is taken out of
`sys.modules`, so whoever imports it next gets a whole one.
"""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# By module and class. The first two only read the files that the display was opened with.
_SPENT = {
    "mbiled.panel": {
        "": "Module _output_planes",
        "Panel": "__init__ _read_module _read_colours _place_modules",
    },
    "mbiled.board": {"Board": "__init__ _read_pins"},
    "mbiled.pixelmap": {},
    "sign.net.web": {"": "start", "Site": "__init__"},  # which holds on to this Microdot
    "microdot": {
        "": "urldecode urlencode MultiDict AsyncBytesIO abort redirect send_file",
        "Request": "_parse_urlencoded json form files after_request",
        "Response": "set_cookie delete_cookie redirect send_file types_map",
        "URLPattern": "register_type __repr__",
        "Microdot": "__init__ route get post put patch delete query before_request after_request"
        " after_error_request errorhandler mount abort start_server run shutdown"
        " default_options_handler",
    },
}


def make() -> None:
    for name, owners in _SPENT.items():
        module: Any = sys.modules.pop(name, None)
        if module:
            if "." in name:
                package, child = name.rsplit(".", 1)
                delattr(sys.modules[package], child)
            for owner, members in owners.items():
                for member in members.split():
                    try:
                        delattr(getattr(module, owner) if owner else module, member)
                    except (AttributeError, KeyError):
                        pass  # another version's
