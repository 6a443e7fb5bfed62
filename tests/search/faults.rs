//! Kills, damage and bad directories end in the right answer or in status 4, and lose no good work.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use serde_json::json;
use sqrtpoly::Kernel;

use crate::state::*;
use crate::support::*;

/// Jobs for p = 449 that take many minutes or more, in short units, so that they are still running
/// when a test wants them.
const ENDLESS: [&str; 2] = ["halfsum 449 1 3 5 7 9", "min 449 --at-least 171 --split 8"];

/// A process that is killed if its test fails.
struct Running(Option<Child>);

impl Running {
    fn start(command: &mut Command) -> Self {
        let piped = command.stdout(Stdio::piped()).stderr(Stdio::piped());
        Self(Some(piped.spawn().unwrap()))
    }

    /// Starts `job` in the directory `s`, and waits until it has saved more than `done` units for
    /// p = 449.
    fn past(root: impl AsRef<Path>, job: &str, done: u64) -> Self {
        let line = format!("{job} --time none --threads 1 --state s");
        let mut running = Self::start(command(&line).current_dir(&root));
        let is_past = |path: &Path| read(path)["job"]["p"] == "449" && units_done(path) > done;
        while !files(root.as_ref().join("s"))
            .iter()
            .any(|path| is_past(path))
        {
            assert_eq!(running.child().try_wait().unwrap(), None, "{job} ended");
            sleep(Duration::from_millis(10));
        }
        running
    }

    fn child(&mut self) -> &mut Child {
        self.0.as_mut().unwrap()
    }

    fn wait(mut self) -> Run {
        self.0.take().unwrap().wait_with_output().unwrap().into()
    }

    fn signal(mut self, name: &str) -> Run {
        let line = format!("kill -{name} {}", self.child().id());
        finish(Command::new("sh").args(["-c", &line])).ok();
        self.wait()
    }

    fn kill(mut self) -> Run {
        self.child().kill().unwrap();
        self.wait()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(mut child) = self.0.take() {
            let _ = child.kill().and_then(|()| child.wait());
        }
    }
}

/// `SQRTPOLY_KILLS=1000` makes this the long test.
#[test]
fn kills_at_random_moments_never_change_an_answer() {
    let wanted = std::env::var("SQRTPOLY_KILLS").map_or(12, |count| count.parse().unwrap());
    let jobs = [
        "min 197 --split 5",
        "halfsum 281 1 3 5",
        "degrees 103 109 113 --split 1",
        "min 109 113 --all --method join --split 1",
    ];
    let mut expected = jobs.map(|_| None);
    let (mut rng, kernels) = (
        fastrand::Rng::with_seed(9),
        Vec::from_iter(Kernel::available()),
    );
    let (mut kills, mut part_way, mut answers) = (0, 0, 0);
    while kills < wanted {
        let (root, job) = (scratch(), answers % jobs.len());
        let (line, mut saved) = (format!("{} --time none", jobs[job]), 0);
        let found = (0..).find_map(|attempt| {
            let mut command = command(&format!("{line} --state . --threads {}", rng.u8(1..=3)));
            command.env("SQRTPOLY_SIMD", rng.choice(&kernels).unwrap().to_string());
            let running = Running::start(command.current_dir(&root));
            if attempt == (wanted / jobs.len()).clamp(1, 40) {
                return Some(running.wait());
            }
            // Files are made in the first milliseconds, and the first save of work comes at 0.1 s.
            let longest = rng.choice([10_000, 150_000, 300_000]).unwrap();
            sleep(Duration::from_micros(rng.u64(..longest)));
            let result = running.kill();
            let paths = files(&root);
            let done = paths.iter().map(|path| units_done(path)).sum();
            assert!(std::mem::replace(&mut saved, done) <= done, "work was lost");
            let is_partial = |path: &Path| {
                (1..read(path)["units"].as_u64().unwrap()).contains(&units_done(path))
            };
            kills += usize::from(result.status == -1);
            part_way += usize::from(paths.iter().any(|path| is_partial(path)));
            (result.status != -1).then_some(result)
        });
        let expected = expected[job].get_or_insert_with(|| run(&line).ok());
        assert_eq!(found.unwrap().ok(), *expected, "{line}");
        answers += 1;
    }
    println!("{kills} kills, {part_way} with a job part done; {answers} answers, all right");
}

#[test]
fn an_interrupt_saves_the_work_and_gives_status_130() {
    for (job, signals) in ENDLESS.into_iter().zip([&["INT", "TERM"][..], &["TERM"]]) {
        let (root, mut done) = (scratch(), 0);
        for signal in signals {
            let result = Running::past(&root, job, done).signal(signal);
            assert_eq!((result.status, result.out.as_str()), (130, ""));
            assert!(
                result.err.contains("the same command resumes it"),
                "{}",
                result.err
            );
            done = units_done(&only_file(root.path().join("s")));
        }
        run_in(&root, "merge s").fails(4, "unfinished");
    }
}

#[test]
fn an_interrupt_still_writes_the_table_so_far() {
    let root = scratch();
    let result =
        Running::past(&root, "min 601 449 --at-least 171 --split 8 --table", 0).signal("INT");
    assert_eq!(
        (result.status, result.out),
        (130, run("min 601 --at-least 171 --split 8 --table").ok())
    );
}

#[test]
fn a_second_process_is_refused_the_same_job_only() {
    let (root, job) = (scratch(), ENDLESS[0]);
    let first = Running::past(&root, job, 0);
    run_in(&root, &format!("{job} --time none --state s")).fails(4, "in use by another process");
    run_in(&root, "merge s").fails(4, "unfinished");
    assert_eq!(run_in(&root, "min 41 --state s").ok(), run("min 41").ok());
    assert_eq!(first.kill().status, -1);
    run_in(&root, &format!("{job} --time 0s --state s")).fails(3, "--time none");
}

/// Asserts that both readers refuse `bytes` as the state of `degrees 41`, and leave it alone.
#[track_caller]
fn assert_refused(path: &Path, bytes: &[u8], cause: &str) {
    fs::write(path, bytes).unwrap();
    for line in ["degrees 41 --state .", "merge ."] {
        run_in(path.parent().unwrap(), line).fails(4, cause);
        assert_eq!(fs::read(path).unwrap(), bytes);
    }
}

#[test]
fn a_truncated_file_is_refused() {
    let root = interrupted("degrees 41", "1/2");
    let path = only_file(root.path().join("s"));
    let good = fs::read(&path).unwrap();
    for length in (0..good.len() - 2).step_by(13).chain([good.len() - 2]) {
        assert_refused(&path, &good[..length], "is damaged");
    }
    assert_refused(
        &path,
        &vec![0; good.len()],
        "delete it to do its work again",
    );
    fs::remove_file(path).unwrap();
    assert_eq!(
        run_in(&root, "degrees 41 --state s").ok(),
        run("degrees 41").ok()
    );
}

#[test]
fn a_flipped_bit_never_changes_an_answer() {
    let (root, expected) = (interrupted("degrees 41", "1/2"), run("degrees 41").ok());
    let (path, mut rng) = (
        only_file(root.path().join("s")),
        fastrand::Rng::with_seed(8),
    );
    let good = fs::read(&path).unwrap();
    for place in 0..good.len() {
        let mut bad = good.clone();
        bad[place] ^= 1 << rng.u8(..8);
        fs::write(&path, &bad).unwrap();
        let result = run_in(&root, "degrees 41 --state s");
        // The case of a hexadecimal digit, and the kind of white space at the end, mean nothing.
        if result.status == 0 {
            assert_eq!(result.ok(), expected);
        } else {
            result.fails(4, ".state");
            assert_eq!(fs::read(&path).unwrap(), bad);
        }
    }
}

#[test]
fn state_of_a_newer_version_is_refused() {
    let root = interrupted("degrees 41", "1/2");
    let path = only_file(root.path().join("s"));
    let good = fs::read_to_string(&path).unwrap();
    for newer in [
        &good.replace("state 1", "state 2"),
        "sqrtpoly-state 2 with other fields\n",
    ] {
        assert_refused(&path, newer.as_bytes(), "use a newer sqrtpoly");
    }
    for (field, value) in [
        ("/plan/engine", json!("quantum")),
        ("/plan/slices", json!(0)),
        ("/plan/prefix", json!(99)),
        ("/units", json!(1u64 << 60)),
    ] {
        fs::write(&path, &good).unwrap();
        edit(&path, |body| *body.pointer_mut(field).unwrap() = value);
        assert_refused(
            &path,
            &fs::read(&path).unwrap(),
            "use the version that wrote it",
        );
    }
}

#[test]
fn state_that_contradicts_itself_is_refused() {
    for (field, value) in [
        ("/done", json!([[1, 0]])),
        ("/done", json!([[0, 1u64 << 60]])),
        ("/shard", json!("2/1")),
        ("/tally/counts", json!(["-1"])),
    ] {
        let root = interrupted("degrees 41", "1/2");
        let path = only_file(root.path().join("s"));
        edit(&path, |body| *body.pointer_mut(field).unwrap() = value);
        assert_refused(&path, &fs::read(&path).unwrap(), "is damaged");
    }
}

#[test]
fn an_impossible_tally_is_never_shown() {
    for (job, field, value) in [
        (
            "degrees 41",
            "/tally/counts",
            json!(["0", "1", "2", "3", "4", "5"]),
        ),
        ("min 41", "/tally/depth", json!(3)),
        ("min 41", "/tally/depth", json!(1000)),
        ("min 41", "/tally/orbits", json!(["+".repeat(20)])),
        ("min 41", "/tally/orbits", json!(["+++"])),
        ("min 197", "/tally/orbits", json!([])),
    ] {
        let root = scratch();
        run_shard(&root, job, ".", "1/1");
        edit(&only_file(&root), |body| {
            *body.pointer_mut(field).unwrap() = value
        });
        run_in(&root, "merge .").fails(4, "impossible result");
    }
}

#[test]
fn the_file_of_another_job_is_refused() {
    let (root, other) = (
        interrupted("degrees 41", "1/2"),
        interrupted("degrees 37", "1/2"),
    );
    let [path, foreign] = [&root, &other].map(|root| only_file(root.path().join("s")));
    fs::copy(&foreign, &path).unwrap();
    run_in(&root, "degrees 41 --state s").fails(4, "belongs to another job");
    assert_eq!(fs::read(path).unwrap(), fs::read(foreign).unwrap());
}

/// A save goes to a draft first, so a draft that leads to `/dev/full` meets a full disk.
#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_keeps_the_last_save() {
    let fill = |path: &Path| std::os::unix::fs::symlink("/dev/full", path.with_extension("tmp"));
    let root = interrupted("degrees 97", "1/2");
    let path = only_file(root.path().join("s"));
    let before = fs::read(&path).unwrap();
    fill(&path).unwrap();
    run_in(&root, "degrees 97 --state s").fails(4, "No space left");
    assert_eq!(fs::read(&path).unwrap(), before);
    assert_eq!(
        run_in(&root, "degrees 97 --state s").ok(),
        run("degrees 97").ok()
    );

    let root = scratch();
    let running = Running::past(&root, ENDLESS[0], 0);
    let path = only_file(root.path().join("s"));
    // A save that is under way holds the name for a moment.
    while fill(&path).is_err_and(|error| error.kind() == std::io::ErrorKind::AlreadyExists) {}
    running.wait().fails(4, "No space left");
    assert!(units_done(&path) > 0);
}

#[test]
fn a_file_is_no_state_directory() {
    let root = scratch();
    fs::write(root.path().join("file"), "precious").unwrap();
    for state in ["file", "file/below"] {
        for job in ["min 5..41", "min 1009", "degrees 41 --shard 1/2"] {
            run_in(&root, &format!("{job} --state {state}")).fails(4, "ot a directory");
        }
    }
    assert_eq!(fs::read(root.path().join("file")).unwrap(), b"precious");
}

#[test]
fn a_directory_that_cannot_be_written_is_refused_and_can_be_merged() {
    let root = scratch();
    let (state, copy) = (root.path().join("s"), root.path().join("sqrtpoly"));
    run_shard(&root, "degrees 41", "s", "1/1");
    let allow =
        |path: &Path, mode| fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
    // Root may write anywhere, so it runs a copy of the program as nobody. `cp` makes the copy, as a
    // file that this process holds open for writing could not be started.
    let is_root = root.path().metadata().unwrap().uid() == 0;
    if is_root {
        finish(Command::new("cp").arg(BINARY).arg(&copy)).ok();
        for path in [root.path(), &copy, &only_file(&state)] {
            allow(path, 0o755);
        }
    }
    allow(&state, 0o555);
    let results = [
        "degrees 37..43 --state s",
        "min 41 --state s/new",
        "merge s",
    ]
    .map(|line| {
        let mut command = Command::new(if is_root { &copy } else { Path::new(BINARY) });
        if is_root {
            command.uid(65534);
        }
        command
            .args(line.split(' '))
            .current_dir(&root)
            .output()
            .map(Run::from)
    });
    allow(&state, 0o755);
    let [Ok(list), Ok(new), Ok(merged)] = results else {
        return skipped("the directory that cannot be written: root cannot run as another user");
    };
    assert_eq!((list.status, list.out.as_str()), (4, ""));
    assert!(
        list.err
            .lines()
            .all(|line| line.contains("Permission denied")),
        "{list:?}"
    );
    new.fails(4, "Permission denied");
    assert_eq!(merged.ok(), run("degrees 41").ok());
}
