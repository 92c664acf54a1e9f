//! `plkit serve`

use std::io::ErrorKind;
use std::net::{Ipv4Addr, TcpListener};
use std::process::ExitCode;

use serde_json::json;

use super::{Finish, Output};
use crate::failure::Failure;
use crate::terminal;

const USUAL_PORT: u16 = 8642;

#[derive(clap::Args)]
#[command(after_help = "\
Only this machine can connect, and no network is needed. Ctrl-C ends.

Examples:
  plkit serve
  plkit serve --port 9000")]
pub(crate) struct Arguments {
    /// The port to listen on; 0 takes any that is free [default: 8642, or if that is taken any]
    #[arg(long, value_name = "N")]
    port: Option<u16>,

    #[command(flatten)]
    pub(super) output: Output,
}

pub(super) fn run(Arguments { port, output }: Arguments) -> Finish {
    let wanted = port.unwrap_or(USUAL_PORT);
    let refusal = |error| {
        Failure::usage(
            format!("cannot listen on port {wanted}: {error}"),
            "choose another with `--port N`",
        )
    };
    let listener = match TcpListener::bind((Ipv4Addr::LOCALHOST, wanted)) {
        Err(error) if error.kind() == ErrorKind::AddrInUse && port.is_none() => {
            TcpListener::bind((Ipv4Addr::LOCALHOST, 0))
        }
        other => other,
    };
    let listener = listener.map_err(refusal)?;
    let url = format!("http://{}/", listener.local_addr().map_err(refusal)?);
    match output.is_json() {
        true => terminal::print_json(json!({ "url": url }))?,
        false => terminal::print(&format!(
            "The lessons and the playground are at {url}\nCtrl-C ends.\n"
        ))?,
    }
    crate::serve::serve(listener).map_err(refusal)?;
    Ok(ExitCode::SUCCESS)
}
