//! An example server in a process of its own.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::sync::Mutex;

/// It is killed when it is dropped.
pub struct Running {
    pub base: String,
    pub agent: ureq::Agent,
    process: Mutex<Child>,
}

impl Running {
    /// `command` must ask for any free port.
    pub fn start(command: &mut std::process::Command) -> Self {
        let mut process = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();

        // The warnings of each start would bury the failures.
        let log = BufReader::new(process.stderr.take().unwrap())
            .lines()
            .map_while(Result::ok);
        std::thread::spawn(|| {
            log.filter(|line| !line.contains(": warning: "))
                .for_each(|line| eprintln!("{line}"))
        });

        let mut line = String::new();
        BufReader::new(process.stdout.take().unwrap())
            .read_line(&mut line)
            .unwrap();
        let port: u16 = line
            .trim_end()
            .strip_prefix("listening on http://127.0.0.1:")
            .unwrap()
            .parse()
            .unwrap();
        Self {
            base: format!("http://127.0.0.1:{port}"),
            agent: ureq::Agent::config_builder()
                .http_status_as_error(false)
                .proxy(None)
                .build()
                .into(),
            process: Mutex::new(process),
        }
    }

    /// By SIGKILL.
    pub fn kill(&self) {
        let mut process = self.process.lock().unwrap();
        process.kill().unwrap();
        process.wait().unwrap();
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.kill();
    }
}
