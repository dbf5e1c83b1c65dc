"""The sliders of `explore`, driven by the messages that ipywidgets' front end sends."""

import html
import re
import tempfile
import time
import unittest

from jupyter_client.manager import start_new_kernel
from support import PATIENCE, install_kernel

VIEW = "application/vnd.jupyter.widget-view+json"

# The data are the model's own at N = 100, so at N = 110 each of the 8 synchrotron points is 2 sigma off.
MODEL = """
flare = Jet(name='flare', electron_distribution='pl')
flare.add_user_par('turn', val=1, val_min=0, val_max=4)
flare.make_dependent_par('R', ['turn'], '5e15 * turn')
flare.freeze_all()
flare.free(['N', 'B', 'gmin', 'turn'])
steady = Jet(name='steady')
steady.set_par('N', 1e-12)
steady.freeze_all()
both = FitModel(jet=flare)
both.add_component(steady)
both.link_par('B', 'steady', 'flare')
nu = logspace(13, 16, 8)
flux = both.eval(nu=nu, get_model=True)
data = ObsData(nu=nu, nuFnu=flux, err=0.05 * flux)
"""


def setUpModule():
    install_kernel()


class Sliders(unittest.TestCase):
    def setUp(self):
        folder = self.enterContext(tempfile.TemporaryDirectory())
        manager, self.client = start_new_kernel(kernel_name="jetscript", startup_timeout=PATIENCE, cwd=folder)
        self.addCleanup(manager.shutdown_kernel, now=True)
        self.addCleanup(self.client.stop_channels)
        self.manager, self.widgets, self.pictures, self.outputs = manager, {}, 0, []
        self.run_cell(MODEL)
        self.run_cell("both.explore(data)")

    def receive(self):
        """Takes one message as a front end would, and returns it."""
        message = self.client.get_iopub_msg(timeout=PATIENCE)
        kind, content = message["msg_type"], message["content"]
        if kind == "comm_open":
            self.assertEqual((content["target_name"], message["metadata"]["version"]), ("jupyter.widget", "2.1.0"))
            for reference in re.findall(r"IPY_MODEL_([\w-]+)", str(content)):
                self.assertIn(reference, self.widgets)
            self.widgets[content["comm_id"]] = {}
        if kind in ("comm_open", "comm_msg"):
            state = self.widgets[content["comm_id"]]
            state.update(content["data"]["state"])
            for (key,), buffer in zip(content["data"]["buffer_paths"], message["buffers"], strict=True):
                state[key] = bytes(buffer).decode()
                self.pictures += 1
        elif kind == "comm_close":
            del self.widgets[content["comm_id"]]
        elif kind in ("display_data", "update_display_data", "execute_result"):
            self.outputs.append(content)
        self.assertNotEqual(kind, "error", content)
        return message

    def wait_for(self, request):
        while True:
            message = self.receive()
            if message["parent_header"].get("msg_id") == request and message["content"] == {"execution_state": "idle"}:
                return

    def run_cell(self, code):
        self.wait_for(self.client.execute(code))

    def number(self, code):
        self.run_cell(code)
        return float(self.outputs[-1]["data"]["text/plain"])

    def named(self, description):
        return [key for key, state in self.widgets.items() if state.get("description", "").split(" (")[0] == description]

    def send(self, widget, data):
        request = self.client.session.msg("comm_msg", {"comm_id": widget, "data": data})
        self.client.shell_channel.send(request)
        return request["msg_id"]

    def start_move(self, name, value):
        return self.send(self.named(name)[0], {"method": "update", "state": {"value": value}, "buffer_paths": []})

    def move(self, name, value):
        self.wait_for(self.start_move(name, value))

    def click(self, label):
        self.wait_for(self.send(self.named(label)[0], {"method": "custom", "content": {"event": "click"}}))

    def shown(self, name):
        return [self.widgets[key]["value"] for key in self.named(name)]

    def text(self):
        parts = [state.get("value", "") for state in self.widgets.values() if state["_model_name"] == "HTMLModel"]
        return html.unescape(re.sub("<[^>]*>", " ", " ".join(parts)))

    def chisq(self):
        return float(re.search(r"χ² = (\S+) for 8 points", self.text())[1])

    def test_free_parameters_and_their_followers_have_sliders_by_component(self):
        root = self.widgets[self.outputs[0]["data"][VIEW]["model_id"]]
        self.assertEqual(root["_model_name"], "VBoxModel")
        listed = max((state.get("children", []) for state in self.widgets.values()), key=len)
        states = [self.widgets[child.removeprefix("IPY_MODEL_")] for child in listed]
        rows = [(state.get("description", state["value"]), state["_model_name"], state.get("disabled")) for state in states]
        log, linear = "FloatLogSliderModel", "FloatSliderModel"
        wanted = [("<b>flare</b>", "HTMLModel", None), ("R (cm)", log, True), ("B (G)", log, False), ("gmin", log, False)]
        wanted += [("N (cm⁻³)", log, False), ("turn", linear, False), ("<b>steady</b>", "HTMLModel", None)]
        self.assertEqual(rows, [*wanted, ("B (G)", log, True)])
        self.assertEqual([states[2][key] for key in ("min", "value", "max")], [-3, 0.1, 1])

    def test_a_move_redraws_and_the_next_cell_has_the_value(self):
        self.assertLess(self.chisq(), 1e-9)
        self.move("N", 110)
        self.assertEqual(self.pictures, 2)
        self.assertAlmostEqual(self.chisq(), 32, delta=0.1)
        self.assertEqual(self.number("flare.parameters.N.val"), 110)

    def test_followers_move_even_past_their_ends(self):
        self.move("B", 0.25)
        self.move("turn", 1e-3)
        self.assertEqual((self.shown("B"), self.shown("R")), ([0.25, 0.25], [5e12]))
        self.assertLess(self.widgets[self.named("R")[0]]["min"], 12.7)

    def test_a_refused_value_shows_its_message_and_changes_nothing(self):
        for name, value, reason, kept in [("B", -1, "out of bounds", 0.1), ("gmin", 1e7, "gmax", 2), ("turn", 0, "R", 1)]:
            self.move(name, value)
            self.assertRegex(self.text(), f"{name} = .*{reason}")
            self.assertEqual((self.shown(name)[0], self.number(f"flare.parameters.{name}.val")), (kept, kept))
        self.move("N", 110)
        self.assertNotIn("refused", self.text())
        self.assertAlmostEqual(self.chisq(), 32, delta=0.1)

    def test_queued_moves_are_drawn_once(self):
        self.client.execute("print('busy'); loop {}", stop_on_error=False)
        while self.receive()["msg_type"] != "stream":
            pass
        moves = [self.start_move(name, start * (1 + step / 100)) for name, start in [("B", 0.05), ("N", 55)] for step in range(101)]
        # Time for the moves to reach the kernel, which cannot say so while it is busy.
        time.sleep(0.5)
        self.manager.interrupt_kernel()
        idle = []
        while moves[-1] not in idle:
            message = self.client.get_iopub_msg(timeout=PATIENCE)
            self.pictures += len(message["buffers"])
            if message["content"] == {"execution_state": "idle"}:
                idle.append(message["parent_header"]["msg_id"])
        self.assertEqual(idle[-len(moves) :], moves)
        self.assertLess(self.pictures, 20)
        self.assertEqual(self.number("flare.parameters.N.val"), 110)

    def test_the_buttons_fit_print_and_reset(self):
        self.run_cell("flare.freeze(['B', 'gmin', 'turn'])")
        self.move("N", 300)
        self.click("Fit from here")
        self.assertIn("converged", self.text())
        self.assertAlmostEqual(self.shown("N")[0], 100, delta=0.1)
        self.move("B", 0.123456)
        self.click("Show as script")
        script = self.text()[self.text().index("both.set_par") :].split("\n ")[0]
        self.assertIn("both.set_par('flare', 'B', 0.123456)\n", script)
        self.click("Reset")
        self.assertEqual((self.shown("B"), self.number("flare.parameters.N.val")), ([0.1, 0.1], 100))
        self.run_cell(script)
        self.assertEqual(self.shown("B"), [0.123456] * 2)

    def test_a_value_that_a_slider_hands_back_late_does_not_undo_a_cell(self):
        self.run_cell("flare.set_par('B', 0.5)")
        self.move("B", 0.1 * (1 + 1e-15))
        self.assertEqual(self.number("flare.parameters.B.val"), 0.5)

    def test_the_still_plot_shows_where_the_sliders_were_left(self):
        still = self.outputs[1]
        self.assertIn("<svg", still["data"]["image/svg+xml"])
        self.move("N", 110)
        while self.receive()["msg_type"] != "update_display_data":
            pass
        self.assertEqual(self.outputs[-1]["transient"], still["transient"])
        self.assertIn("= 32", self.outputs[-1]["data"]["image/svg+xml"])

    def test_a_slider_that_is_left_at_its_end_reaches_further(self):
        self.move("B", 10)
        while self.receive()["msg_type"] != "update_display_data":
            pass
        self.assertEqual([self.widgets[self.named("B")[0]][key] for key in ("min", "value", "max")], [-1, 10, 3])

    def test_a_page_that_is_loaded_again_gets_every_state_back(self):
        self.move("N", 110)
        known = self.widgets
        comms = self.client.comm_info("jupyter.widget", reply=True, timeout=PATIENCE)["content"]["comms"]
        self.widgets = {key: {} for key in comms}
        for key in comms:
            self.wait_for(self.send(key, {"method": "request_state"}))
        self.assertEqual(self.widgets, known)

    def test_malformed_messages_are_passed_over(self):
        for data in [None, {}, {"method": "update"}, {"method": "update", "state": {"value": "x"}}, {"method": "custom"}]:
            self.wait_for(self.send(self.named("B")[0], data))
            self.wait_for(self.send("nobody", data))
        self.assertEqual(self.number("flare.parameters.B.val"), 0.1)

    def test_the_oldest_sliders_are_closed(self):
        first = set(self.widgets)
        for _ in range(24):
            self.run_cell("Jet().explore(parameters='B')")
        self.assertFalse(first & set(self.widgets))
