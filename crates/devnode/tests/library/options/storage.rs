use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use devnode::{Builder, Devnode, StartError};
use tempfile::tempdir;

use super::{eventually, with};

fn mine_and_end(configure: impl FnOnce(Builder) -> Builder) {
    with(configure).node.mine(2).unwrap();
}

fn height(configure: impl FnOnce(Builder) -> Builder) -> u64 {
    with(configure).node.block_number().unwrap()
}

fn dumped_height(path: &Path) -> Option<u64> {
    serde_json::from_slice::<serde_json::Value>(&std::fs::read(path).ok()?).unwrap()["best_block_number"].as_u64()
}

#[test]
fn database() {
    let folder = tempdir().unwrap();
    mine_and_end(|it| it.database(&folder));
    assert_eq!(height(|it| it.database(&folder)), 2);
}

#[test]
fn sync_database() {
    // Only a loss of power would show the difference, so the test counts the syncs that the store reports.
    let syncs = |on| {
        let folder = tempdir().unwrap();
        let bench = with(|it| it.database(&folder).sync_database(on));
        let file = tempfile::NamedTempFile::new().unwrap();
        let subscriber = tracing_subscriber::fmt()
            .with_max_level(tracing::Level::TRACE)
            .with_writer(Arc::new(file.reopen().unwrap()));
        tracing::subscriber::with_default(subscriber.finish(), || (0..3).for_each(|_| bench.node.mine(1).unwrap()));
        std::fs::read_to_string(file).unwrap().matches("synced a frame").count()
    };
    assert_eq!([syncs(false), syncs(true)], [0, 3]);
}

#[test]
fn repair_database() {
    let folder = tempdir().unwrap();
    let bench = with(|it| it.database(&folder));
    (0..2).for_each(|_| bench.node.mine(1).unwrap());
    drop(bench);
    let path = folder.path().join("devnode.db");
    let mut bytes = std::fs::read(&path).unwrap();
    *bytes.last_mut().unwrap() ^= 1;
    std::fs::write(&path, bytes).unwrap();

    let error = Devnode::builder().database(&folder).try_start().unwrap_err();
    assert!(matches!(error, StartError::DatabaseDamaged { last_block: 1, .. }), "{error:?}");
    assert_eq!(height(|it| it.database(&folder).repair_database(true)), 1);
}

#[test]
fn state() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("dump");
    (0..2).for_each(|_| mine_and_end(|it| it.state(&path)));
    assert_eq!(dumped_height(&path), Some(4));
}

#[test]
fn load_state() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("dump");
    mine_and_end(|it| it.dump_state(&path));
    mine_and_end(|it| it.load_state(&path));
    assert_eq!(height(|it| it.load_state(&path)), 2);
}

#[test]
fn dump_state() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("dump");
    (0..2).for_each(|_| mine_and_end(|it| it.dump_state(&path)));
    assert_eq!(dumped_height(&path), Some(2));
}

#[test]
fn dump_interval() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("dump");
    let bench = with(|it| it.dump_state(&path).dump_interval(Duration::from_millis(1)));
    bench.node.mine(3).unwrap();
    eventually(|| dumped_height(&path) == Some(3));
}

#[test]
fn recent_blocks() {
    let [usual, few] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    for bench in [with(|it| it.database(usual.path())), with(|it| it.database(few.path()).recent_blocks(2))] {
        (0..200).for_each(|_| _ = bench.send(serde_json::json!({})));
    }
    // A stop does not wait for the thread that packs eras, but the next start catches up.
    drop([with(|it| it.database(usual.path())), with(|it| it.database(few.path()).recent_blocks(2))]);
    assert_eq!([usual, few].map(|folder| folder.path().join("devnode.history").exists()), [false, true]);
}
