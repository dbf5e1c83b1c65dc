//! Writing to a path as a shell's `>` would, except that a failure leaves an earlier file as it was.

use super::{WriteFailure, expanded, io_error};
use crate::base::error::Result;
use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

type Written = std::result::Result<(), WriteFailure>;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// Takes the content that is being written.
pub(crate) struct Outlet<'a> {
    file: &'a File,
    is_stream: bool,
    /// A stream cannot go back, so the content of a writer that seeks, as a zip archive's does, waits here.
    held_back: Option<File>,
}

impl Outlet<'_> {
    fn current(&self) -> &File {
        self.held_back.as_ref().unwrap_or(self.file)
    }
}

impl Write for Outlet<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.current().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.current().flush()
    }
}

impl Seek for Outlet<'_> {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        if self.is_stream && self.held_back.is_none() {
            self.held_back = Some(tempfile::tempfile()?);
        }
        self.current().seek(place)
    }
}

fn fill_file(mut file: &File, is_stream: bool, fill: impl FnOnce(&mut BufWriter<Outlet>) -> Written) -> Written {
    let mut writer = BufWriter::new(Outlet { file, is_stream, held_back: None });
    fill(&mut writer)?;
    writer.flush()?;
    if let Some(mut content) = writer.get_mut().held_back.take() {
        content.rewind()?;
        io::copy(&mut content, &mut file)?;
    }
    Ok(())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The descriptor that `path` names, as `/dev/fd/3` does, and whether it is this process's own.
fn descriptor(path: &Path) -> Option<(i32, bool)> {
    let number = path.file_name()?.to_str()?.parse().ok()?;
    let folder = fs::canonicalize(folder_of(path)).ok()?;
    if folder == Path::new("/dev/fd") {
        return Some((number, true));
    }
    let is_own = || fs::canonicalize("/proc/self").is_ok_and(|own| folder.starts_with(own));
    (folder.starts_with("/proc") && folder.ends_with("fd")).then(|| (number, is_own()))
}

/// A copy of one of this process's descriptors. It shares the place in the file with whoever else writes there.
#[cfg(unix)]
fn duplicate(number: i32) -> Option<File> {
    use std::os::fd::AsFd;
    let copy = match number {
        1 => io::stdout().flush().and_then(|()| io::stdout().as_fd().try_clone_to_owned()).ok(),
        2 => io::stderr().as_fd().try_clone_to_owned().ok(),
        #[cfg(all(target_os = "linux", feature = "cli"))]
        _ => {
            use rustix::process::{PidfdFlags, PidfdGetfdFlags, getpid, pidfd_getfd, pidfd_open};
            let process = pidfd_open(getpid(), PidfdFlags::empty()).ok()?;
            pidfd_getfd(process, number, PidfdGetfdFlags::empty()).ok()
        }
        #[cfg(not(all(target_os = "linux", feature = "cli")))]
        _ => None,
    };
    copy.map(File::from)
}

#[cfg(not(unix))]
fn duplicate(_: i32) -> Option<File> {
    None
}

fn open_descriptor(path: &Path, number: i32, is_own: bool) -> io::Result<File> {
    // The link's own permissions tell how the descriptor was opened.
    if fs::symlink_metadata(path)?.permissions().readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is open for reading only"));
    }
    is_own.then(|| duplicate(number)).flatten().map_or_else(|| File::options().append(true).open(path), Ok)
}

/// Where a chain of symbolic links ends: at a descriptor, a file, or a name that does not exist yet.
fn end_of_links(mut path: PathBuf) -> PathBuf {
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(next) if descriptor(&path).is_none() => path = folder_of(&path).join(next),
            _ => break,
        }
    }
    path
}

/// Gives `new` the owner and the permissions of an earlier file. False if it still could not take that file's place.
fn inherit(new: &File, earlier: &Metadata) -> bool {
    #[cfg(unix)]
    let is_alike = {
        use std::os::unix::fs::{MetadataExt, fchown};
        let owner = |file: &Metadata| (file.uid(), file.gid());
        let has_owner = new.metadata().is_ok_and(|new| owner(&new) == owner(earlier));
        (has_owner || fchown(new, Some(earlier.uid()), Some(earlier.gid())).is_ok()) && earlier.nlink() == 1
    };
    #[cfg(not(unix))]
    let is_alike = true;
    new.set_permissions(earlier.permissions()).is_ok() && is_alike
}

/// Copies finished content into an earlier file. What lies past that file's end goes first, so that a full disk
/// shows before anything is overwritten.
fn overwrite(mut earlier: &File, mut content: &File) -> io::Result<()> {
    let old_length = earlier.seek(SeekFrom::End(0))?;
    content.seek(SeekFrom::Start(old_length))?;
    if let Err(error) = io::copy(&mut content, &mut earlier) {
        earlier.set_len(old_length)?;
        return Err(error);
    }
    content.rewind()?;
    earlier.rewind()?;
    io::copy(&mut content.take(old_length), &mut earlier)?;
    earlier.set_len(content.metadata()?.len())?;
    earlier.sync_all()
}

fn temporary_beside(target: &Path) -> io::Result<tempfile::NamedTempFile> {
    let create = |name: &Path| File::options().read(true).write(true).create_new(true).open(name);
    tempfile::Builder::new().prefix(".jetscript-").make_in(folder_of(target), create)
}

fn replace(target: &Path, earlier: &Metadata, fill: impl FnOnce(&mut BufWriter<Outlet>) -> Written) -> Written {
    if earlier.permissions().readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only").into());
    }
    // A rename asks only the folder for leave, so the file itself is asked here.
    let in_place = File::options().write(true).open(target)?;
    let temporary = match temporary_beside(target) {
        Err(error) if matches!(error.kind(), io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem) => {
            let content = tempfile::tempfile()?;
            fill_file(&content, false, fill)?;
            return Ok(overwrite(&in_place, &content)?);
        }
        other => other?,
    };
    let can_take_its_place = inherit(temporary.as_file(), earlier);
    fill_file(temporary.as_file(), false, fill)?;
    if !can_take_its_place {
        return Ok(overwrite(&in_place, temporary.as_file())?);
    }
    temporary.as_file().sync_all()?;
    // A file that is mounted on its own, as in a container, cannot be renamed over.
    Ok(temporary.persist(target).map(drop).or_else(|failure| overwrite(&in_place, failure.file.as_file()))?)
}

fn write_to(path: PathBuf, fill: impl FnOnce(&mut BufWriter<Outlet>) -> Written) -> Written {
    // The system follows the links first, as it may forbid one.
    let earlier = match fs::metadata(&path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        other => Some(other?),
    };
    let target = end_of_links(path);
    match (descriptor(&target), earlier) {
        (Some((number, is_own)), _) => fill_file(&open_descriptor(&target, number, is_own)?, true, fill),
        (None, Some(earlier)) if earlier.is_file() => replace(&target, &earlier, fill),
        (None, Some(_)) => fill_file(&File::options().write(true).open(&target)?, true, fill),
        (None, None) => {
            let temporary = temporary_beside(&target)?;
            fill_file(temporary.as_file(), false, fill)?;
            temporary.as_file().sync_all()?;
            Ok(temporary.persist(&target).map(drop).map_err(|failure| failure.error)?)
        }
    }
}

/// Writes beside `path` and renames, so that `path` holds either its old content or all of the new. Where a rename
/// would change the owner or part hard links, the finished content is copied in. A device, a pipe or an open
/// descriptor gets the content as it comes, after what it has had.
pub(crate) fn write_with(path: &Path, fill: impl FnOnce(&mut BufWriter<Outlet>) -> Written) -> Result<()> {
    write_to(expanded(path), fill).map_err(|failure| match failure {
        WriteFailure::Disk(error) => io_error("write", path, &error),
        WriteFailure::Content(error) => error,
    })
}
