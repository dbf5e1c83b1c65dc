//! The REPL, through a pseudo-terminal.

use crate::support::Folder;
use rexpect::process::WaitStatus;
use rexpect::session::{PtySession, spawn_command};

const PATIENCE_MS: u64 = 120_000;
const PROMPT: &str = "jet> ";
/// The line editor turns bracketed paste on when it starts to read, and off when it has a line.
const READING: &str = "\x1b[?2004h";
const RUNNING: &str = "\x1b[?2004l";

struct Repl(PtySession);

impl Repl {
    /// Starts without colours and with braille plots, unless `variables` say otherwise.
    fn start(folder: &Folder, variables: &[(&str, &str)]) -> Self {
        let mut command = folder.command();
        command.env("HOME", folder.path("home")).env("XDG_DATA_HOME", folder.path("home/data"));
        command.env_remove("TMUX").env_remove("STY");
        command.envs([("TERM", "xterm"), ("JETSCRIPT_GRAPHICS", "braille")]).envs(variables.iter().copied());
        command.env_remove("TERM_PROGRAM").env_remove("LC_TERMINAL");
        let mut repl = Self(spawn_command(command, Some(PATIENCE_MS)).unwrap());
        assert!(repl.until_prompt().contains("help()"));
        repl
    }

    fn press(&mut self, keys: &str) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
    }

    /// What comes before `text`. rexpect makes a character of each byte, which is undone here.
    #[track_caller]
    fn until(&mut self, text: &str) -> String {
        let bytes: Vec<u8> = self.0.exp_string(text).unwrap().chars().map(|byte| byte as u8).collect();
        String::from_utf8_lossy(&bytes).replace('\r', "")
    }

    #[track_caller]
    fn until_prompt(&mut self) -> String {
        let shown = self.until(READING);
        self.until(PROMPT);
        shown.trim().to_owned()
    }

    fn submit(&mut self, keys: &str) {
        self.press(&format!("{keys}\r"));
        self.until(RUNNING);
    }

    /// What the REPL answers to these keys and Enter, without their echo.
    #[track_caller]
    fn enter(&mut self, keys: &str) -> String {
        self.submit(keys);
        self.until_prompt()
    }

    #[track_caller]
    fn leave(mut self, keys: &str) {
        self.press(keys);
        self.0.exp_eof().unwrap();
        assert!(matches!(self.0.process().wait().unwrap(), WaitStatus::Exited(_, 0)));
    }
}

#[test]
fn variables_functions_and_closures_outlast_an_error() {
    let folder = Folder::new();
    let mut repl = Repl::start(&folder, &[]);
    for definition in ["x = 20", "fn twice(x) { 2 * x }", "next = |n| n + 1"] {
        assert_eq!(repl.enter(definition), "");
    }
    let error = repl.enter("twise(x)");
    assert!(error.contains("error") && error.contains("^^^^^") && error.contains("twice"), "{error}");
    assert_eq!(repl.enter("next.call(twice(x))"), "41");
    repl.leave("exit\r");
}

#[test]
fn tables_vectors_and_help_fit_the_screen() {
    let folder = Folder::new();
    let mut repl = Repl::start(&folder, &[]);
    for (code, expected) in [
        ("FitModel(jet=Jet(name='a_rather_long_name', electron_distribution='lppl'))", "gamma0_log_parab"),
        ("linspace(0, 1, 100000)", "100000"),
        ("help()", "link_par"),
        ("link_par?", "from_model"),
    ] {
        let shown = repl.enter(code);
        assert!(shown.contains(expected) && shown.lines().count() <= 24, "{shown}");
        assert!(shown.lines().all(|line| line.chars().count() <= 80), "{shown}");
    }
}

#[test]
fn tab_completes_live_objects_keywords_and_names_in_strings() {
    let folder = Folder::new();
    let mut repl = Repl::start(&folder, &[]);
    assert_eq!(repl.enter("model = FitModel(jet=Jet(name='flare', electron_d\t='lpp\t'))"), "");
    assert_eq!(repl.enter("model.fla\t.parameters.z\t.name"), repl.enter("'z_cosm'"));
    assert!(repl.enter("model").contains("gamma0_log_parab"));
}

#[test]
fn an_open_block_continues_and_a_paste_runs_as_one_input() {
    let folder = Folder::new();
    let mut repl = Repl::start(&folder, &[]);
    assert_eq!(repl.enter("for n in [3, 4] {\rprint(n * n)\r}"), "9\n16");
    assert_eq!(repl.enter("\x1b[200~a = 6\na\n\n\tb = 7  # a tab and a blank line\na * b\x1b[201~"), "42");
}

#[test]
fn lines_that_arrive_at_once_all_run() {
    let folder = Folder::new();
    let mut repl = Repl::start(&folder, &[]);
    repl.press("a = 111\rb = 7\ra * b\r");
    assert!(!repl.until("777").contains("error"));
}

#[test]
fn history_is_saved_and_searched() {
    let folder = Folder::new();
    let mut repl = Repl::start(&folder, &[]);
    repl.enter("111 * 3");
    repl.enter("if True {\rprint(5 + 5)\r}");
    repl.leave("\x04");

    let mut repl = Repl::start(&folder, &[]);
    assert_eq!(repl.enter("\x1b[A"), "10");
    assert_eq!(repl.enter("\x12111"), "333");
}

#[test]
fn ctrl_c_drops_the_line_or_stops_the_work_and_keeps_the_models() {
    let folder = Folder::new();
    let mut repl = Repl::start(&folder, &[]);
    repl.enter("jet = Jet(); jet.set_par('B', 0.25)");
    repl.press("jet = 1\x03");
    repl.until_prompt();
    repl.submit("print('started'); loop {}");
    repl.until("started");
    repl.press("\x03");
    assert!(repl.until_prompt().contains("interrupted"));
    assert_eq!(repl.enter("jet.parameters.B.val"), "0.25");
}

#[test]
fn a_file_runs_into_the_session() {
    let folder = Folder::new();
    folder.write("setup.rhai", "fn cube(x) { x * x * x }\nside = 3\n");
    let mut repl = Repl::start(&folder, &[]);
    assert_eq!(repl.enter("%run set\t"), "");
    assert_eq!(repl.enter("cube(side)"), "27");
}

#[test]
fn an_import_lasts_until_the_file_is_imported_again() {
    let folder = Folder::new();
    folder.write("tools.rhai", "fn scale(x) { 2 * x }");
    let mut repl = Repl::start(&folder, &[]);
    assert_eq!(repl.enter("import 'tools' as tools"), "");
    folder.write("tools.rhai", "\nfn scale(x) { x * factor }");
    assert_eq!(repl.enter("tools.scale(4) + tools::scale(1)"), "10");
    repl.enter("import 'tools' as tools");
    assert!(repl.enter("tools.scale(4)").contains("tools.rhai:2:19"));
}

#[test]
fn a_braille_plot_has_axes_and_a_legend_and_honours_no_color() {
    let folder = Folder::new();
    for (no_color, is_coloured) in [("1", false), ("", true)] {
        let plot = Repl::start(&folder, &[("NO_COLOR", no_color)]).enter("Jet().plot_model()");
        assert!(plot.chars().filter(|c| ('\u{2801}'..='\u{28ff}').contains(c)).count() > 50, "{plot}");
        assert!(["νFν", "ν (Hz)", "10¹⁵", "SSC"].iter().all(|text| plot.contains(text)), "{plot}");
        assert_eq!(plot.contains("\x1b[0m"), is_coloured, "{plot}");
    }
}

#[test]
fn terminals_with_graphics_get_images() {
    let folder = Folder::new();
    // Every PNG starts so in base64.
    let png = "iVBORw0KGgo";
    for (variable, start) in
        [(("TERM", "xterm-kitty"), "\x1b_Ga=T,f=100"), (("TERM", "wezterm"), "\x1b]1337;File=inline=1")]
    {
        let shown = Repl::start(&folder, &[("JETSCRIPT_GRAPHICS", ""), variable]).enter("Jet().plot_model()");
        assert!(shown.contains(start) && shown.contains(png), "{variable:?}");
    }
    let shown = Repl::start(&folder, &[("JETSCRIPT_GRAPHICS", "sixel")]).enter("Jet().plot_model()");
    assert!(shown.contains("\x1bP") && shown.ends_with("\x1b\\"));
}

#[test]
fn inside_tmux_plots_are_braille_unless_the_user_chooses() {
    let folder = Folder::new();
    let in_tmux = ("TMUX", "socket,1,0");
    for sign in [in_tmux, ("TERM", "tmux-256color"), ("TERM", "screen"), ("STY", "1.pts")] {
        let shown = Repl::start(&folder, &[("JETSCRIPT_GRAPHICS", ""), sign]).enter("Jet().plot_model()");
        // The terminal is not even asked, as tmux would answer for itself.
        assert!(!shown.contains("\x1b[c") && shown.contains("ν (Hz)"), "{sign:?}: {shown}");
    }
    let shown = Repl::start(&folder, &[("JETSCRIPT_GRAPHICS", "sixel"), in_tmux]).enter("Jet().plot_model()");
    assert!(shown.contains("\x1bP"));
}

#[test]
fn a_terminal_that_does_not_answer_gets_braille() {
    let folder = Folder::new();
    let shown = Repl::start(&folder, &[("JETSCRIPT_GRAPHICS", "")]).enter("Jet().plot_model()");
    assert!(shown.contains("\x1b[c") && shown.contains("ν (Hz)"), "{shown}");
}

const SLIDERS_OPEN: &str = "\x1b[?1049h";
const SLIDERS_CLOSED: &str = "\x1b[?25h\x1b[?1049l";

/// The data are the jet's own at N = 100, so at N = 110 each of the 8 points is 2σ off.
fn with_sliders(folder: &Folder) -> Repl {
    let mut repl = Repl::start(folder, &[]);
    repl.enter("jet = Jet(); jet.freeze_all(); jet.free('N'); nu = logspace(13, 15, 8)");
    repl.enter("flux = jet.eval(nu=nu, get_model=True); data = ObsData(nu=nu, nuFnu=flux, err=0.05 * flux)");
    repl.submit("jet.explore(data, parameters=['B', 'gmin', 'N'])");
    repl.until(SLIDERS_OPEN);
    repl
}

#[test]
fn arrow_keys_choose_and_change_parameters_which_the_model_keeps() {
    let folder = Folder::new();
    let mut repl = with_sliders(&folder);
    let first = repl.until("q leave");
    assert!(first.contains("> B (G)") && first.contains("residual (σ)") && first.contains("for 8 points"), "{first}");
    // The slider spans four decades: five large steps up, one down, and ten small ones up make one decade.
    repl.press(&["\x1b[1;2C".repeat(5), "\x1b[1;2D".to_owned(), "\x1b[C".repeat(10), "\x1b[A".to_owned()].concat());
    repl.until("> N (");
    repl.press("250\rp");
    repl.until(SLIDERS_CLOSED);
    assert_eq!(repl.until_prompt(), "jet.set_par('B', 1)\njet.set_par('gmin', 2)\njet.set_par('N', 250)");
    assert_eq!(repl.enter("allclose([jet.parameters.B.val, jet.parameters.N.val], [1, 250])"), "true");
}

#[test]
fn the_view_refuses_a_bad_value_and_fits_and_resets() {
    let folder = Folder::new();
    let mut repl = with_sliders(&folder);
    repl.press("\x1b[B1e7\r");
    repl.until("gmin = 1e7 is refused");
    repl.press("\x1b[B110\r");
    repl.until("= 32 for 8 points");
    repl.press("f");
    repl.until("Fit: converged");
    repl.press("\x1b[A\x1b[A0.3\rrq");
    repl.until(SLIDERS_CLOSED);
    repl.until_prompt();
    assert_eq!(repl.enter("jet.parameters.B.val == 0.1 and jet.parameters.gmin.val == 2"), "true");
}

#[test]
fn every_way_out_of_the_view_gives_the_terminal_back() {
    let folder = Folder::new();
    let mut repl = Repl::start(&folder, &[]);
    // Between two inputs, the line editor has put back the modes that it found.
    let modes = |repl: &Repl| {
        let modes = rustix::termios::tcgetattr(repl.0.process().get_file_handle().unwrap()).unwrap();
        (modes.input_modes, modes.output_modes, modes.local_modes, format!("{:?}", modes.special_codes))
    };
    let modes_while_running = |repl: &mut Repl| {
        repl.submit("print('started'); loop {}");
        repl.until("started");
        let found = modes(repl);
        repl.press("\x03");
        repl.until_prompt();
        found
    };
    let before = modes_while_running(&mut repl);
    for key in ["q", "\r", "\x1b", "\x03", "\x04"] {
        repl.submit("Jet().explore()");
        repl.until("q leave");
        assert_ne!(modes(&repl), before);
        repl.press(key);
        repl.until(SLIDERS_CLOSED);
        assert_eq!(repl.until_prompt(), "", "{key:?}");
        assert_eq!(modes_while_running(&mut repl), before, "{key:?}");
    }
}
