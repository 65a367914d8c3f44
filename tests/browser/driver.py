"""Uses the page as a visitor does, and reads what its plots really hold."""

from urllib.parse import parse_qsl, urlsplit

PATIENCE_MS = 60_000
PROJECTOR = {"width": 1366, "height": 768}
PHONE = {"width": 390, "height": 844}
_OWN = ("http://localhost:", "http://127.0.0.1:", "data:", "blob:", "file:")


def centre_of(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def spot(lab, card, x, y):
    """Where a point of a plot's data is in the window."""
    lab.card(card).scroll_into_view_if_needed()
    box = lab.card(card).locator(".plot").bounding_box()
    across, down = lab.ask(
        "[...'xy'].map((axis, i) => screen.board.cards.get(argument[0])"
        ".view.frame[`${axis}_scale`].compute(argument[i + 1]))",
        [card, x, y],
    )
    return box["x"] + across, box["y"] + down


class Lab:
    """One visitor. `problems` gathers script errors, and requests to anywhere but our server."""

    def __init__(self, browser, viewport=PROJECTOR, **options):
        self.context = browser.new_context(viewport=viewport, **options)
        self.page = page = self.context.new_page()
        page.set_default_timeout(PATIENCE_MS)
        self.problems = problems = []
        page.on("pageerror", lambda error: problems.append(error.stack))
        page.on("console", lambda line: line.type == "error" and problems.append(line.text))
        page.on("request", lambda it: it.url.startswith(_OWN) or problems.append(it.url))

    def open(self, url):
        self.page.goto(url)
        return self.settle()

    def ask(self, expression, argument=None):
        """Evaluates JavaScript that may use `app` (the element), `screen` and `argument`."""
        function = f"(app, argument) => {{ const screen = app.screen; return {expression}; }}"
        return self.page.locator(".app").evaluate(function, argument)

    def until(self, expression):
        function = f"app => {{ const screen = app.screen; return screen && ({expression}); }}"
        self.page.wait_for_function(function, arg=self.page.locator(".app").element_handle())

    def settle(self):
        """Waits until the server has answered everything and every plot is drawn."""
        self.until(
            "screen.state.ticket === screen.outbox.ticket && !screen.outbox.waiting"
            " && !screen.state.busy && screen.board.shown.every((card) => card.view)"
        )
        self.ask("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
        return self

    def click(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()
        return self.settle()

    def slide(self, label, value):
        self.page.get_by_role("slider", name=label, exact=True).fill(str(value))
        return self.settle()

    def drag(self, selector, to):
        """With the mouse, to a place in the window."""
        mouse = self.page.mouse
        mouse.move(*centre_of(self.page.locator(selector)))
        mouse.down()
        mouse.move(*to)
        mouse.up()
        return self.settle()

    def box(self, label):
        return self.page.get_by_role("textbox", name=f"{label}, as a number", exact=True)

    def type(self, label, text):
        self.box(label).fill(text)
        self.box(label).press("Enter")
        return self.settle()

    def card(self, name):
        return self.page.locator(f"[data-card={name}]")

    def column(self, card, source, column):
        """The values that a plot is drawing now. NaN comes back as NaN."""
        return self.ask(
            "Array.from(screen.board.cards.get(argument[0]).named.get(argument[1])"
            ".data[argument[2]], (v) => (ArrayBuffer.isView(v) ? Array.from(v) : v))",
            [card, source, column],
        )

    def text(self, selector):
        return self.page.locator(selector).inner_text()

    @property
    def headline(self):
        return self.text("#headline")

    @property
    def sample(self):
        return int(self.text("#clock").split()[0].replace(",", ""))

    @property
    def query(self):
        """The parameters in the address bar, once it has caught up."""
        self.until("location.search === new URL(`?${screen.state.query}`, location).search")
        return dict(parse_qsl(urlsplit(self.page.evaluate("location.href")).query))

    def overflows_sideways(self):
        return self.ask(
            "[document.documentElement, app, ...app.querySelectorAll('.stage, .board, .controls')]"
            ".some((each) => each.scrollWidth > each.clientWidth + 1)"
        )
