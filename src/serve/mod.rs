//! The server behind `plkit serve`. It hands out the pages, and passes their jobs to the worker.

mod api;
mod assets;
mod guard;

use std::io;
use std::net::TcpListener;

use axum::Router;
use axum::extract::DefaultBodyLimit;
use axum::middleware::from_fn;

/// The most bytes of a request.
const LARGEST_REQUEST: usize = 256 << 10;

/// Answers requests until the process is stopped.
pub(crate) fn serve(listener: TcpListener) -> io::Result<()> {
    let routes = Router::new()
        .nest("/api", api::routes())
        .fallback(axum::routing::get(assets::asset))
        .layer(DefaultBodyLimit::max(LARGEST_REQUEST))
        .layer(from_fn(guard::guard));
    listener.set_nonblocking(true)?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    runtime
        .block_on(async { axum::serve(tokio::net::TcpListener::from_std(listener)?, routes).await })
}
