//! What `tvm build` does to a file that is in its way.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::{Done, Folder};

fn folder() -> Folder {
    Folder::new().with("p.js", "6 * 7;").with("other.js", "1;")
}

#[test]
fn no_source_is_overwritten_under_any_name() {
    let folder = folder();
    symlink("other.js", folder.0.path().join("link.tvmb")).unwrap();
    for target in ["other.js", "link.tvmb", "./p.js"] {
        folder.tvm(&format!("build p.js -o {target}")).fails(2, "not overwritten");
    }
    assert_eq!((folder.read("p.js"), folder.read("other.js")), (b"6 * 7;".into(), b"1;".into()));
    for _ in 0..2 {
        folder.tvm("build p.js -o bytecode.js").prints("");
    }
}

#[test]
fn a_rebuild_keeps_permissions_and_links() {
    let folder = folder();
    let [link, real, looping] =
        ["link.tvmb", "real.tvmb", "loop.tvmb"].map(|name| folder.0.path().join(name));
    symlink("real.tvmb", &link).unwrap();
    folder.tvm("build p.js -o link.tvmb").prints("");
    fs::set_permissions(&real, Permissions::from_mode(0o600)).unwrap();
    folder.tvm("build p.js -o link.tvmb").prints("");
    assert_eq!((link.is_symlink(), real.metadata().unwrap().permissions().mode() & 0o777), (true, 0o600));
    folder.tvm("run real.tvmb").prints("42\n");

    symlink("loop.tvmb", &looping).unwrap();
    folder.tvm("build p.js -o loop.tvmb").fails(2, "loop");
}

#[test]
fn an_open_file_is_appended_to() {
    let folder = folder().with("log", "earlier\n");
    let log = || File::options().append(true).open(folder.0.path().join("log")).unwrap();
    Done::from(folder.command("build p.js -o /dev/stdout").stdout(log()).output().unwrap()).prints("");
    Done::from(folder.command("build p.js -o /dev/stderr").stderr(log()).output().unwrap()).prints("");
    folder.tvm("build p.js").prints("");
    assert_eq!(
        folder.read("log"),
        [b"earlier\n".into(), folder.read("p.tvmb"), folder.read("p.tvmb")].concat()
    );
}
