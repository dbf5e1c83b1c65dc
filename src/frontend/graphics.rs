//! Real images in terminals that speak kitty's, iTerm2's or the sixel protocol.

use crate::base::error::{Error, Result, named_enum};
use crate::base::observer::note;
use crate::display::figure::Figure;
use base64::prelude::{BASE64_STANDARD, Engine};
use std::sync::OnceLock;

/// The environment variable that overrides what is detected.
const VARIABLE: &str = "JETSCRIPT_GRAPHICS";

named_enum! {
    pub(super) enum Graphics as "kind of terminal graphics" {
        Kitty = "kitty",
        ITerm2 = "iterm2",
        Sixel = "sixel",
        Braille = "braille",
    }
}

/// Asks the terminal for its attributes, of which number 4 is sixel.
#[cfg(unix)]
fn has_sixel() -> Option<bool> {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};
    use std::io::{Read, Write};
    let mut terminal = std::fs::File::options().read(true).write(true).open("/dev/tty").ok()?;
    // A job in the background would be stopped for touching the terminal's settings.
    let original = tcgetattr(&terminal)
        .ok()
        .filter(|_| rustix::termios::tcgetpgrp(&terminal) == Ok(rustix::process::getpgrp()))?;
    let mut raw = original.clone();
    raw.make_raw();
    tcsetattr(&terminal, OptionalActions::Now, &raw).ok()?;
    let is_readable = |terminal: &std::fs::File, nanoseconds| {
        poll(&mut [PollFd::new(terminal, PollFlags::IN)], Some(&Timespec { tv_sec: 0, tv_nsec: nanoseconds })) == Ok(1)
    };
    let (mut answer, mut byte) = (Vec::new(), [0]);
    // What the user has typed ahead must not be swallowed with the answer.
    if !is_readable(&terminal, 0) && terminal.write_all(b"\x1b[c").is_ok() {
        while byte != *b"c"
            && answer.len() < 100
            && is_readable(&terminal, 300_000_000)
            && terminal.read_exact(&mut byte).is_ok()
        {
            answer.push(byte[0]);
        }
    }
    tcsetattr(&terminal, OptionalActions::Now, &original).ok()?;
    Some(answer.split(|byte| b";c".contains(byte)).skip(1).any(|attribute| attribute == b"4"))
}

#[cfg(not(unix))]
fn has_sixel() -> Option<bool> {
    None
}

impl Graphics {
    /// What the terminal can do. It is asked at the first plot, so that starting stays quick.
    pub fn detect() -> Self {
        static DETECTED: OnceLock<Graphics> = OnceLock::new();
        let variable = |name: &str| std::env::var(name).unwrap_or_default();
        let detect = || {
            match Some(variable(VARIABLE)).filter(|name| !name.is_empty()).map(|name| name.parse::<Self>()) {
                Some(Ok(chosen)) => return chosen,
                Some(Err(error)) => note(format!("{VARIABLE}: {error}")),
                None => {}
            }
            let names = ["TERM", "TERM_PROGRAM", "LC_TERMINAL"].map(variable).join(" ").to_lowercase();
            let is_named = |terminals: &[&str]| terminals.iter().any(|name| names.contains(name));
            // tmux and screen inherit the variables of the terminal around them, but do not pass its images on.
            // tmux also reports its own sixel support, whatever that terminal can show.
            let is_multiplexed = ["TMUX", "STY"].into_iter().any(|name| !variable(name).is_empty())
                || is_named(&["tmux"])
                || names.starts_with("screen");
            match () {
                () if is_multiplexed => Self::Braille,
                () if is_named(&["kitty", "ghostty"]) => Self::Kitty,
                () if is_named(&["iterm", "wezterm"]) => Self::ITerm2,
                () if variable("TERM") != "dumb" && has_sixel() == Some(true) => Self::Sixel,
                () => Self::Braille,
            }
        };
        *DETECTED.get_or_init(detect)
    }

    /// What to print for a figure, on a terminal of this many columns and rows.
    pub fn render(self, figure: &Figure, size: (usize, usize), is_coloured: bool) -> Result<String> {
        let columns = size.0.min(100);
        Ok(match self {
            Self::Braille => figure.to_braille(size, is_coloured),
            Self::ITerm2 => {
                let png = figure.to_png()?;
                format!(
                    "\x1b]1337;File=inline=1;size={};width={columns}:{}\x07",
                    png.len(),
                    BASE64_STANDARD.encode(&png)
                )
            }
            Self::Kitty => {
                // The protocol takes at most 4096 characters, which is 3072 bytes, at a time.
                let png = figure.to_png()?;
                let chunk = |(index, bytes): (usize, &[u8])| {
                    let start = if index == 0 { format!("a=T,f=100,q=2,c={columns},") } else { String::new() };
                    format!(
                        "\x1b_G{start}m={};{}\x1b\\",
                        u8::from((index + 1) * 3072 < png.len()),
                        BASE64_STANDARD.encode(bytes)
                    )
                };
                png.chunks(3072).enumerate().map(chunk).collect()
            }
            Self::Sixel => {
                let pixels = figure.rasterise(1.0)?;
                let options = icy_sixel::EncodeOptions::default();
                icy_sixel::sixel_encode(pixels.data(), pixels.width() as usize, pixels.height() as usize, &options)
                    .map_err(|error| Error::invalid(error.to_string()))?
            }
        })
    }
}
