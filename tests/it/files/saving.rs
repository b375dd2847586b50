//! Writing a file to disk.

use seam::prelude::*;

use crate::kit::assert_says;

#[tokio::test]
async fn a_file_is_saved_over_itself_and_a_failure_leaves_the_earlier_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.txt");
    File::new("a.txt", "first").save(&path).await.unwrap();
    File::open(&path).await.unwrap().save(&path).await.unwrap();

    let broken = File::from_stream("a.txt", futures_util::stream::iter([Ok("half"), Err(Error::msg("it broke"))]));
    assert_says(broken.save(&path).await.unwrap_err(), "it broke");
    assert_says(File::new("a", "").save(folder.path()).await.unwrap_err(), "cannot be written");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "first");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[cfg(unix)]
#[tokio::test]
async fn saving_follows_a_link_and_keeps_the_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let (path, link) = (folder.path().join("a.txt"), folder.path().join("link"));
    std::fs::write(&path, "first").unwrap();
    std::fs::set_permissions(&path, PermissionsExt::from_mode(0o640)).unwrap();
    symlink(&path, &link).unwrap();
    File::new("a.txt", "second").save(&link).await.unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "second");
    assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}
