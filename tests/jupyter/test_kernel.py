"""The kernel, as Jupyter's own client and conformance tests see it."""

import json
import os
import socket
import tempfile
import unittest
from html.parser import HTMLParser
from pathlib import Path
from unittest import mock

import jupyter_kernel_test
import zmq
from jupyter_client.manager import KernelManager, start_new_kernel
from jupyter_client.session import Session
from jupyter_kernel_test.msgspec_v5 import validate_message
from support import PATIENCE, install_kernel, jetscript

FIT = """
data = ObsData.example('mrk421')
data.group_data(bin_width=0.2)
data.add_systematics(0.1)
best = auto_fit(data, frozen={'R': 3.5e16}, starts=2, silent=True)
"""


def setUpModule():
    install_kernel()


class Conformance(jupyter_kernel_test.KernelTests):
    kernel_name = "jetscript"
    language_name = "jetscript"
    file_extension = ".rhai"
    code_hello_world = "print('hello, world')"
    code_stderr = "Jet().set_external_field_transf('disk')"
    code_generate_error = "Jet().set_par('B', -1)"
    code_inspect_sample = "Jet"
    code_history_pattern = "6 *7"
    supported_history_operations = ("tail", "range", "search")
    complete_code_samples = ("1", "jet = Jet(name='a')", "fn f(x) {\n    x\n}", "%run setup.rhai")
    incomplete_code_samples = ("Jet(name='a',", "for x in [1, 2] {", "x = [1,")
    invalid_code_samples = ("x = )", "1 2")
    completion_samples = (
        {"text": "FitMod", "matches": ["FitModel"]},
        {"text": "Jet(beam", "matches": ["beaming_expr="]},
        {"text": "Jet(electron_distribution='lpp", "matches": ["lppl"]},
        {"text": "EBL.from_name('Fink", "matches": ["Finke_2010", "Finke_2022"]},
    )
    code_execute_result = (
        {"code": "6 *7", "result": "42"},
        {"code": "Jet()", "mime": "text/html"},
        {"code": "Jet().plot_model()", "mime": "image/svg+xml"},
    )
    code_display_data = (
        {"code": "Jet().show_pars()", "mime": "text/html"},
        {"code": "Jet().show_pars()", "mime": "text/plain"},
        {"code": "figure = Jet().plot_model()", "mime": "image/svg+xml"},
    )
    # The language has no pager and no way to clear a cell's output.
    test_pager = test_clear_output = None

    def setUp(self):
        # The library allows 0.1 s between two outputs, which a busy machine can miss.
        receive = self.kc.iopub_channel.get_msg
        execute = self.execute_helper

        def patiently(*arguments, **keywords):
            with mock.patch.object(self.kc.iopub_channel, "get_msg", lambda timeout: receive(PATIENCE)):
                return execute(*arguments, **keywords)

        self.execute_helper = patiently


class Welcome(jupyter_kernel_test.IopubWelcomeTests):
    kernel_name = "jetscript"
    support_iopub_welcome = True


class Markup(HTMLParser):
    """The tags and the text of HTML or SVG."""

    def __init__(self, source):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(source)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


class RunningKernel(unittest.TestCase):
    def setUp(self):
        folder = self.enterContext(tempfile.TemporaryDirectory())
        self.manager, self.client = start_new_kernel(kernel_name="jetscript", startup_timeout=PATIENCE, cwd=folder)
        self.addCleanup(self.manager.shutdown_kernel, now=True)
        self.addCleanup(self.client.stop_channels)

    def reply_to(self, request):
        while True:
            reply = self.client.get_shell_msg(timeout=PATIENCE)
            if reply["parent_header"]["msg_id"] == request:
                return reply["content"]

    def outputs_of(self, request):
        while True:
            message = self.client.get_iopub_msg(timeout=PATIENCE)
            if message["parent_header"].get("msg_id") != request:
                continue
            if message["content"].get("execution_state") == "idle":
                return
            if message["msg_type"] not in ("status", "execute_input"):
                yield message

    def execute(self, code, **options):
        request = self.client.execute(code, **options)
        outputs = list(self.outputs_of(request))
        return self.reply_to(request), outputs

    def shown(self, code):
        reply, outputs = self.execute(code)
        self.assertEqual(reply["status"], "ok", reply)
        return [output["content"] for output in outputs]

    def value(self, code):
        return self.shown(code)[-1]["data"]["text/plain"]

    def connect(self, kind, port):
        context = self.enterContext(zmq.Context())
        connection = self.enterContext(context.socket(kind))
        connection.linger, connection.rcvtimeo = 0, PATIENCE * 1000
        connection.connect(f"tcp://{self.manager.ip}:{port}")
        return connection

    def test_definitions_outlast_an_error(self):
        self.shown("x = 20\nfn twice(x) { 2 * x }\nnext = |n| n + 1")
        reply, _ = self.execute("y = 1\ntwise(x)")
        self.assertEqual(reply["status"], "error")
        self.assertIn("did you mean 'twice'", "\n".join(reply["traceback"]))
        self.assertEqual(self.value("next.call(twice(x)) + y"), "42")

    def test_cells_behind_an_error_are_not_run(self):
        self.shown("x = 1")
        running, waiting = self.client.execute("print('started'); loop {}"), self.client.execute("x = 2")
        next(self.outputs_of(running))
        self.manager.interrupt_kernel()
        self.assertEqual(self.reply_to(waiting)["status"], "aborted")
        self.assertEqual(self.value("x"), "1")

    def test_a_silent_cell_shows_nothing_and_is_not_counted(self):
        reply, outputs = self.execute("x = 3; print(x); x", silent=True)
        self.assertEqual((reply["execution_count"], outputs), (0, []))
        self.assertEqual(self.value("x"), "3")

    def test_an_error_in_a_silent_request_leaves_the_waiting_cells_to_run(self):
        failing = self.client.execute("for n in range(200000) {}; nothing", silent=True)
        waiting = self.client.execute("x = 2")
        self.assertEqual([self.reply_to(request)["status"] for request in (failing, waiting)], ["error", "ok"])

    def test_user_expressions_are_evaluated_after_the_code(self):
        asked = {"twice": "2 * x", "wrong": "y", "nothing": "print(x)", "table": "Jet()"}
        for silent in (False, True):
            reply, outputs = self.execute("x = 21", user_expressions=asked, silent=silent)
            answers = reply["user_expressions"]
            self.assertEqual((reply["status"], reply["execution_count"], outputs), ("ok", 1, []))
            self.assertEqual(answers["twice"], {"status": "ok", "data": {"text/plain": "42"}, "metadata": {}})
            self.assertEqual((answers["wrong"]["status"], answers["wrong"]["ename"]), ("error", "UnknownName"))
            self.assertEqual(answers["nothing"]["data"], {"text/plain": "None"})
            self.assertIn("text/html", answers["table"]["data"])

    def test_a_comm_for_an_unknown_target_is_closed(self):
        request = self.client.session.msg("comm_open", {"comm_id": "c1", "target_name": "slider", "data": {}})
        self.client.shell_channel.send(request)
        answers = [(output["msg_type"], output["content"]) for output in self.outputs_of(request["msg_id"])]
        self.assertEqual(answers, [("comm_close", {"comm_id": "c1", "data": {}})])

    def test_a_subscriber_that_never_reads_holds_up_nobody(self):
        deaf = self.connect(zmq.SUB, self.manager.iopub_port)
        deaf.subscribe(b"")
        self.assertIn(b"iopub_welcome", b"".join(deaf.recv_multipart()))
        request = self.client.execute("jet = Jet(); for n in range(6000) { print(jet) }; print('end'); loop {}")
        outputs = self.outputs_of(request)
        self.assertEqual([next(outputs)["msg_type"] for _ in range(6001)], ["display_data"] * 6000 + ["stream"])
        heart = self.connect(zmq.REQ, self.manager.hb_port)
        heart.send(b"still there?")
        self.assertEqual(heart.recv(), b"still there?")
        self.manager.interrupt_kernel()
        self.assertEqual(self.reply_to(request)["ename"], "Interrupted")
        self.assertEqual(self.value("6 * 7"), "42")

    def test_no_printed_line_is_lost(self):
        printed = "".join(output["text"] for output in self.shown("for n in range(20000) { print(n) }"))
        self.assertEqual(printed.split(), [str(n) for n in range(20000)])

    def test_completion_and_inspection_know_live_objects(self):
        self.shown("model = FitModel(jet=Jet(name='flare'))")
        code = "label = 'νFν'; model.flare.parameters.z"
        reply = self.reply_to(self.client.complete(code))
        self.assertEqual(reply["matches"], ["z_cosm"])
        self.assertEqual((reply["cursor_start"], reply["cursor_end"]), (len(code) - 1, len(code)))
        self.assertIn("from_model", self.reply_to(self.client.inspect("model.link_par("))["data"]["text/plain"])

    def test_an_interrupt_stops_a_loop_while_the_heart_beats(self):
        self.shown("jet = Jet(); jet.set_par('B', 0.25)")
        request = self.client.execute("print('started'); loop {}")
        next(self.outputs_of(request))
        heart = self.connect(zmq.REQ, self.manager.hb_port)
        heart.send(b"still there?")
        self.assertEqual(heart.recv(), b"still there?")
        self.manager.interrupt_kernel()
        self.assertEqual(self.reply_to(request)["ename"], "Interrupted")
        self.assertEqual(self.value("jet.parameters.B.val"), "0.25")

    def test_an_interrupt_stops_native_work_and_keeps_the_model_and_the_samples(self):
        self.shown(FIT + "mcmc = McmcSampler(best)")
        before = self.value("best.model")
        request = self.client.execute("mcmc.run_sampler(steps=100000)")
        # A bar that has been redrawn shows that the sampler itself is running.
        bar = next(output for output in self.outputs_of(request) if output["msg_type"] == "update_display_data")
        self.assertIn("<progress", bar["content"]["data"]["text/html"])
        self.manager.interrupt_kernel()
        self.assertEqual(self.reply_to(request)["ename"], "Interrupted")
        self.assertEqual(self.value("best.model"), before)
        self.assertGreater(int(self.value("mcmc.samples.shape[0]")), 0)

    def test_a_restart_forgets_variables(self):
        self.shown("x = 1")
        self.manager.restart_kernel()
        self.client.wait_for_ready(timeout=PATIENCE)
        reply, _ = self.execute("x")
        self.assertEqual((reply["status"], reply["execution_count"]), ("error", 1))

    def test_a_shutdown_ends_a_busy_kernel(self):
        next(self.outputs_of(self.client.execute("print('started'); loop {}")))
        request = self.client.shutdown()
        validate_message(self.client.get_control_msg(timeout=PATIENCE), "shutdown_reply", request)
        self.assertEqual(self.manager.provisioner.process.wait(PATIENCE), 0)

    def assert_nothing_ran_before_a_good_request(self, connection):
        """One connection keeps its order, so the kernel has dealt with whatever came before the request."""
        session = Session(key=self.manager.session.key)
        request = session.send(connection, "execute_request", {"code": "x += 1", "silent": False})
        reply = session.deserialize(session.feed_identities(connection.recv_multipart())[1])
        self.assertEqual(reply["parent_header"]["msg_id"], request["header"]["msg_id"])
        self.assertEqual(self.value("x"), "2")

    def test_a_wrong_or_missing_signature_runs_nothing(self):
        self.shown("x = 1")
        connection = self.connect(zmq.DEALER, self.manager.shell_port)
        for key in (b"another key", b""):
            Session(key=key).send(connection, "execute_request", {"code": "x = 100", "silent": False})
            Session(key=key).send(connection, "shutdown_request", {"restart": False})
        self.assert_nothing_ran_before_a_good_request(connection)

    def test_malformed_messages_are_dropped(self):
        self.shown("x = 1")
        connection, session = self.connect(zmq.DEALER, self.manager.shell_port), Session(key=self.manager.session.key)
        whole = session.serialize(session.msg("execute_request", {"code": "x = 100", "silent": False}))
        for length in range(1, len(whole)):
            connection.send_multipart(whole[:length])
        connection.send(b"no delimiter")
        for parts in ([], [b"{}"], [b"{}"] * 4, [b"\xff"] * 4, [*whole[2:5], b"[1"]):
            connection.send_multipart([whole[0], session.sign(parts), *parts])
        session.send(connection, "execute_request", b"7")
        session.send(connection, "unheard_of_request", {})
        self.assert_nothing_ran_before_a_good_request(connection)

    def test_only_the_address_of_the_connection_file_is_bound(self):
        if not Path("/proc/net/tcp").exists():
            self.skipTest("needs Linux's table of sockets")
        rows = [row.split() for table in Path("/proc/net").glob("tcp*") for row in table.read_text().splitlines()[1:]]
        listening = [row[1].split(":") for row in rows if row[3] == "0A"]
        addresses = [address for address, port in listening if int(port, 16) in self.manager.ports]
        expected = socket.htonl(int.from_bytes(socket.inet_aton(self.manager.ip)))
        self.assertEqual([int(address, 16) for address in addresses], [expected] * 5)

    def test_markup_in_names_stays_text(self):
        name = "<b>A</b> & <i>$z$"
        self.shown(f"jet = Jet(name='{name}')")
        # A plot typesets what stands between dollar signs.
        forms = [("jet", "text/html", name), ("jet.plot_model()", "image/svg+xml", name.replace("$", ""))]
        for code, kind, text in forms:
            with self.subTest(code):
                markup = Markup(self.shown(code)[-1]["data"][kind])
                self.assertIn(text, markup.text)
                self.assertFalse(markup.tags & {"b", "i"})


class LocalSockets(unittest.TestCase):
    def test_output_arrives_over_ipc(self):
        folder = self.enterContext(tempfile.TemporaryDirectory())
        manager = KernelManager(kernel_name="jetscript", transport="ipc", ip=f"{folder}/kernel")
        manager.start_kernel()
        self.addCleanup(manager.shutdown_kernel, now=True)
        client = manager.client()
        client.start_channels()
        self.addCleanup(client.stop_channels)
        client.wait_for_ready(timeout=PATIENCE)
        outputs = []
        client.execute_interactive("print(6 * 7)", timeout=PATIENCE, output_hook=outputs.append)
        self.assertIn("42\n", [output["content"].get("text") for output in outputs])


class Installation(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def assert_is_registered(self, data_folder):
        kernel = data_folder / "kernels/jetscript"
        description = json.loads((kernel / "kernel.json").read_text())
        self.assertTrue(os.path.samefile(description["argv"][0], os.environ["JETSCRIPT"]))
        for size in (32, 64):
            self.assertTrue((kernel / f"logo-{size}x{size}.png").read_bytes().startswith(b"\x89PNG"))

    def test_in_the_data_folder(self):
        self.assertIn(str(self.folder), jetscript("kernel", "install", JUPYTER_DATA_DIR=str(self.folder)).stdout)
        self.assert_is_registered(self.folder)

    def test_under_a_prefix(self):
        jetscript("kernel", "install", "--prefix", self.folder)
        self.assert_is_registered(self.folder / "share/jupyter")

    def test_in_the_python_environment(self):
        jetscript("kernel", "install", "--sys-prefix", VIRTUAL_ENV=str(self.folder))
        self.assert_is_registered(self.folder / "share/jupyter")

    def test_a_broken_connection_file_is_named(self):
        (self.folder / "broken.json").write_text("{}")
        started = jetscript("kernel", "start", self.folder / "broken.json")
        self.assertEqual(started.returncode, 1)
        self.assertIn("broken.json is not a usable connection file", started.stderr)
