"""What `panel serve app` runs, once for each visitor."""

from hebb_lab.server.session import open_page

open_page()
