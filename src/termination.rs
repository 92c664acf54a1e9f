//! Leaving no process and no scratch folder behind, at the end of a command or on a signal.

use std::ffi::c_int;
use std::io::{self, Read};
use std::os::unix::net::UnixStream;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::low_level::{emulate_default_handler, pipe};

use crate::scratch::RunFolder;

/// After a signal, the thread that cleans up holds this lock until the process ends.
static FOLDER: Mutex<Option<RunFolder>> = Mutex::new(None);

/// Ends the run's processes and removes its scratch folder when it is dropped.
pub(crate) struct Cleanup;

impl Cleanup {
    /// Puts all that `tempfile` makes from now on in one folder, and clears those of killed runs.
    ///
    /// If that fails, the command goes on: it says so itself if it needs a folder and gets none.
    pub(crate) fn arrange() -> Cleanup {
        // Without the handlers, a signal leaves the folder for the next run to clear.
        let _ = catch_signals();
        let mut kept = folder();
        if let Ok(folder) = RunFolder::new(&std::env::temp_dir()) {
            let _ = tempfile::env::override_temp_dir(folder.path());
            kept.insert(folder).clear_abandoned();
        }
        Cleanup
    }
}

impl Drop for Cleanup {
    fn drop(&mut self) {
        clean_up(&mut folder());
    }
}

fn clean_up(folder: &mut Option<RunFolder>) {
    plkit_runner::end_all_processes();
    folder.take().into_iter().for_each(RunFolder::remove);
}

/// Never returns if a signal is being handled. A result that is computed meanwhile may have
/// failed only because its files were removed, and must not be reported.
pub(crate) fn wait_if_ending() {
    drop(folder());
}

fn folder() -> MutexGuard<'static, Option<RunFolder>> {
    FOLDER.lock().unwrap_or_else(PoisonError::into_inner)
}

fn catch_signals() -> io::Result<()> {
    let (mut reader, writer) = UnixStream::pair()?;
    let caught = Arc::new(AtomicUsize::new(0));
    let signal = caught.clone();
    std::thread::Builder::new().name("signals".into()).spawn(move || {
        if reader.read_exact(&mut [0]).is_ok() {
            end(signal.load(Ordering::SeqCst) as c_int);
        }
    })?;
    for signal in [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&signal| !is_ignored(signal)) {
        signal_hook::flag::register_usize(signal, caught.clone(), signal as usize)?;
        pipe::register(signal, writer.try_clone()?)?;
    }
    Ok(())
}

/// Cleans up, and then dies by the signal, so that a shell sees why.
fn end(signal: c_int) -> ! {
    let mut kept = folder();
    clean_up(&mut kept);
    let _ = emulate_default_handler(signal);
    std::process::exit(128 + signal)
}

/// Whether we were started with a signal ignored, as by `nohup`. It must then stay ignored.
#[allow(unsafe_code)]
fn is_ignored(number: c_int) -> bool {
    const DEFAULT: usize = 0;
    const IGNORE: usize = 1;
    unsafe extern "C" {
        fn signal(number: c_int, handler: usize) -> usize;
    }
    // SAFETY: no handler of these signals is set yet, so none is lost, and neither value is one.
    unsafe {
        let was_ignored = signal(number, IGNORE) == IGNORE;
        if !was_ignored {
            signal(number, DEFAULT);
        }
        was_ignored
    }
}
