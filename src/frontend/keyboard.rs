//! The whole screen and single keys, for as long as a view is open.

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::termios::{LocalModes, OptionalActions, SpecialCodeIndex, Termios, tcgetattr, tcsetattr};
use std::io::{self, Write};
use std::time::Duration;

/// The alternate screen, with no cursor and no wrapping, and the way back.
const ENTER: &str = "\x1b[?1049h\x1b[?25l\x1b[?7l";
const LEAVE: &str = "\x1b[?7h\x1b[?25h\x1b[?1049l";
/// The bytes of one key's sequence come within this time.
const SEQUENCE: Duration = Duration::from_millis(50);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Key {
    Up,
    Down,
    /// With whether Shift, Ctrl or Alt is held.
    Left(bool),
    Right(bool),
    Enter,
    Backspace,
    Escape,
    Character(char),
    Other,
}

/// Dropping it gives the terminal back as it was, also on a failure.
pub(super) struct Screen {
    original: Termios,
}

/// The next byte, if one comes in time. Nothing is read ahead, as what follows the view belongs to the prompt.
fn byte(patience: Duration) -> io::Result<Option<u8>> {
    let input = io::stdin();
    let patience = Timespec { tv_sec: 0, tv_nsec: patience.subsec_nanos().into() };
    let mut byte = [0];
    match poll(&mut [PollFd::new(&input, PollFlags::IN)], Some(&patience)) {
        Ok(0) | Err(rustix::io::Errno::INTR) => Ok(None),
        Ok(_) if rustix::io::read(&input, &mut byte)? == 1 => Ok(Some(byte[0])),
        Ok(_) => Err(io::ErrorKind::UnexpectedEof.into()),
        Err(error) => Err(error.into()),
    }
}

/// What follows an escape: an arrow is `[` or `O`, any modifiers, and a letter.
fn escaped_key() -> io::Result<Key> {
    match byte(SEQUENCE)? {
        None | Some(0x1b) => return Ok(Key::Escape),
        Some(b'[' | b'O') => {}
        Some(_) => return Ok(Key::Other),
    }
    let mut is_modified = false;
    loop {
        return Ok(match byte(SEQUENCE)? {
            Some(b'0'..=b'?') => {
                is_modified = true;
                continue;
            }
            Some(b'A') => Key::Up,
            Some(b'B') => Key::Down,
            Some(b'C') => Key::Right(is_modified),
            Some(b'D') => Key::Left(is_modified),
            _ => Key::Other,
        });
    }
}

impl Screen {
    pub fn open() -> io::Result<Self> {
        let original = tcgetattr(io::stdin())?;
        let mut raw = original.clone();
        raw.make_raw();
        // Ctrl-C stays a signal, so that it stops a fit. Ctrl-Z and Ctrl-\ would leave the terminal in this state.
        raw.local_modes |= LocalModes::ISIG | LocalModes::NOFLSH;
        let disabled = if cfg!(any(target_os = "linux", target_os = "android")) { 0 } else { 0xff };
        raw.special_codes[SpecialCodeIndex::VSUSP] = disabled;
        raw.special_codes[SpecialCodeIndex::VQUIT] = disabled;
        tcsetattr(io::stdin(), OptionalActions::Drain, &raw)?;
        let screen = Self { original };
        screen.write(ENTER).map(|()| screen)
    }

    pub fn write(&self, text: &str) -> io::Result<()> {
        let mut out = io::stdout().lock();
        out.write_all(text.as_bytes()).and_then(|()| out.flush())
    }

    /// The next key, if one is pressed within `patience`, which is less than a second.
    pub fn key(&self, patience: Duration) -> io::Result<Option<Key>> {
        Ok(Some(match byte(patience)? {
            None => return Ok(None),
            Some(0x1b) => escaped_key()?,
            // Ctrl-D
            Some(4) => Key::Escape,
            Some(b'\r' | b'\n') => Key::Enter,
            Some(8 | 0x7f) => Key::Backspace,
            Some(printable @ b' '..=b'~') => Key::Character(printable.into()),
            Some(_) => Key::Other,
        }))
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        // A terminal that has gone cannot be restored.
        self.write(LEAVE).ok();
        tcsetattr(io::stdin(), OptionalActions::Drain, &self.original).ok();
    }
}
