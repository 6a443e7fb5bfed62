//! Ctrl-C ends the process at once with status 130, unless a command has work to save first.
//!
//! The handlers only touch flags, so there is no thread to start. A hangup is left alone, which
//! keeps `nohup` working.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

pub(super) const STATUS: u8 = 130;

struct Flags {
    exit_on_interrupt: Arc<AtomicBool>,
    exit_on_terminate: Arc<AtomicBool>,
    raised: Arc<AtomicBool>,
}

static FLAGS: LazyLock<Flags> = LazyLock::new(|| {
    let flags = Flags {
        exit_on_interrupt: Arc::default(),
        exit_on_terminate: Arc::new(AtomicBool::new(true)),
        raised: Arc::default(),
    };
    // If a handler cannot be set, its signal still ends the process in the default way.
    let _ =
        flag::register_conditional_shutdown(SIGINT, STATUS.into(), flags.exit_on_interrupt.clone());
    let _ = flag::register_conditional_default(SIGTERM, flags.exit_on_terminate.clone());
    for signal in [SIGINT, SIGTERM] {
        let _ = flag::register(signal, flags.raised.clone());
    }
    flags
});

/// While this lives, Ctrl-C ends the process. Afterwards it is the host program's again.
pub(super) struct Watch(());

pub(super) fn watch() -> Watch {
    FLAGS.raised.store(false, SeqCst);
    FLAGS.exit_on_interrupt.store(true, SeqCst);
    Watch(())
}

impl Drop for Watch {
    fn drop(&mut self) {
        FLAGS.exit_on_interrupt.store(false, SeqCst);
    }
}

/// While this lives, Ctrl-C and SIGTERM only raise its flag. The holder must poll the flag, and
/// return [`crate::Error::Interrupted`] once it is up.
pub(super) struct Deferred(());

pub(super) fn defer() -> Deferred {
    exit_at_once(false);
    Deferred(())
}

impl Deferred {
    pub(super) fn flag(&self) -> Arc<AtomicBool> {
        FLAGS.raised.clone()
    }
}

impl Drop for Deferred {
    fn drop(&mut self) {
        exit_at_once(true);
    }
}

fn exit_at_once(on: bool) {
    FLAGS.exit_on_interrupt.store(on, SeqCst);
    FLAGS.exit_on_terminate.store(on, SeqCst);
}
