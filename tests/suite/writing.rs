//! Where a write goes when its path is a descriptor, a pipe, a link or somebody else's file.

use crate::support::{Folder, Outcome, read};
use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::CommandExt;
use std::process::Command;

/// Runs a line of `sh`, in which `$0` is the program.
fn shell(folder: &Folder, line: &str) -> Outcome {
    let arguments = ["-c", line, env!("CARGO_BIN_EXE_jetscript")];
    Command::new("sh").args(arguments).current_dir(folder.path("")).output().unwrap().into()
}

fn saving_to(path: &str) -> String {
    format!("Jet().save_model('{path}')")
}

fn saved_model() -> String {
    let folder = Folder::new();
    folder.run(saving_to("model.json")).printed();
    read(folder.path("model.json"))
}

#[test]
fn a_descriptor_is_written_after_what_it_has_had() {
    let model = saved_model();
    let mut paths = vec![("/dev/stdout", 1), ("/dev/stderr", 2), ("/dev/fd/1", 1), ("/dev/fd/5", 5), ("link", 1)];
    if cfg!(target_os = "linux") {
        paths.extend([("/proc/self/fd/1", 1), ("/proc/self/fd/7", 7), ("/proc/thread-self/fd/2", 2)]);
    }
    for (path, number) in paths {
        let folder = Folder::new();
        symlink("/dev/stdout", folder.path("link")).unwrap();
        folder.write("log", "earlier\n");
        folder.write("script.rhai", format!("{0}; {0}", saving_to(path)));
        shell(&folder, &format!("\"$0\" script.rhai {number}>>log")).printed();
        assert_eq!(read(folder.path("log")), format!("earlier\n{model}{model}"), "{path}");
    }
}

#[test]
fn a_table_on_standard_output_keeps_its_place_among_printed_lines() {
    let folder = Folder::new();
    folder.write("script.rhai", "print('before'); Table({'x': [1.5]}).write('/dev/stdout'); print('after')");
    let piped = shell(&folder, "\"$0\" script.rhai").printed();
    assert!(piped.starts_with("before\n") && piped.ends_with("1.5\nafter\n"), "{piped}");
    shell(&folder, "{ echo first; \"$0\" script.rhai; echo last; } >log").printed();
    assert_eq!(read(folder.path("log")), format!("first\n{piped}last\n"));
}

#[test]
fn a_descriptor_that_is_closed_or_only_read_is_refused() {
    let folder = Folder::new();
    folder.write("input", "kept");
    for path in ["/dev/stdin", "/dev/fd/97"] {
        folder.write("script.rhai", saving_to(path));
        assert!(shell(&folder, "\"$0\" script.rhai <input").stderr.contains("cannot write"));
    }
    assert_eq!(read(folder.path("input")), "kept");
}

#[test]
fn a_chain_passes_whole_through_a_pipe_or_an_appending_descriptor() {
    let folder = Folder::new();
    fs::copy(crate::support::in_repository("tests/fixtures/chain_v1.npz"), folder.path("chain.npz")).unwrap();
    folder.write("script.rhai", "c = McmcSampler.load('chain.npz'); c.save('plain.npz'); c.save('/dev/stdout')");
    shell(&folder, "\"$0\" script.rhai | cat >piped.npz; \"$0\" script.rhai >>appended.npz").printed();
    let bytes = |name: &str| fs::read(folder.path(name)).unwrap();
    assert!(bytes("piped.npz") == bytes("plain.npz") && bytes("appended.npz") == bytes("plain.npz"));
}

#[test]
fn a_named_pipe_stays_one() {
    let folder = Folder::new();
    folder.write("script.rhai", saving_to("pipe"));
    let passed = shell(&folder, "mkfifo pipe; \"$0\" script.rhai & cat pipe; wait; test -p pipe").printed();
    assert_eq!(passed, saved_model());
}

#[test]
fn links_stay_and_the_file_at_their_end_is_made() {
    let folder = Folder::new();
    fs::create_dir(folder.path("runs")).unwrap();
    let links = [("latest", "runs/next"), ("runs/next", "new.json"), ("lost", "gone/a.json"), ("circle", "circle")];
    for (name, target) in links {
        symlink(target, folder.path(name)).unwrap();
    }
    folder.run(saving_to("latest")).printed();
    assert_eq!(read(folder.path("runs/new.json")), saved_model());
    for name in ["lost", "circle"] {
        assert!(folder.run(saving_to(name)).stderr.contains("cannot write"));
    }
    assert!(links.iter().all(|(name, _)| folder.path(name).is_symlink()));
}

#[test]
fn every_name_of_a_file_gets_the_new_content() {
    let model = saved_model();
    for earlier in ["short".to_owned(), model.repeat(2)] {
        let folder = Folder::new();
        folder.write("one", earlier);
        fs::hard_link(folder.path("one"), folder.path("other")).unwrap();
        folder.run(saving_to("one")).printed();
        assert_eq!(read(folder.path("other")), model);
    }
}

/// Only root can make the files of two users, so for anyone else only the read-only file of one's own is tried.
#[test]
fn the_file_itself_decides_who_may_write_and_keeps_its_owner() {
    const GUEST: u32 = 54321;
    let folder = Folder::new();
    let prepare = |file_mode: u32, folder_mode: u32| {
        fs::remove_file(folder.path("theirs")).ok();
        folder.write("theirs", "kept");
        fs::set_permissions(folder.path("theirs"), Permissions::from_mode(file_mode)).unwrap();
        fs::set_permissions(folder.path(""), Permissions::from_mode(folder_mode)).unwrap();
    };
    let owner = || fs::metadata(folder.path("theirs")).unwrap().uid();
    prepare(0o444, 0o755);
    assert!(folder.run(saving_to("theirs")).stderr.contains("read-only"));
    if owner() != 0 {
        return;
    }
    // The guest may be unable to reach the build's folder.
    let copy = format!("cp \"$0\" '{}'", folder.path("program").display());
    shell(&folder, &copy).printed();
    for (file_mode, folder_mode) in [(0o644, 0o777), (0o666, 0o777), (0o666, 0o1777), (0o666, 0o755)] {
        prepare(file_mode, folder_mode);
        let mut guest = Command::new(folder.path("program"));
        let outcome =
            guest.args(["-e", &saving_to("theirs")]).current_dir(folder.path("")).uid(GUEST).gid(GUEST).output();
        let is_allowed = file_mode == 0o666;
        assert_eq!(outcome.unwrap().status.success(), is_allowed, "{file_mode:o} in {folder_mode:o}");
        assert_eq!(read(folder.path("theirs")), if is_allowed { saved_model() } else { "kept".to_owned() });
        assert_eq!(owner(), 0);
    }
    std::os::unix::fs::chown(folder.path("theirs"), Some(GUEST), None).unwrap();
    folder.run(saving_to("theirs")).printed();
    assert_eq!(owner(), GUEST);
}
