//! Keeping other sites out. Any page that the user visits can make the browser send requests here.

use axum::extract::Request;
use axum::http::StatusCode;
use axum::http::header::{self, HeaderMap, HeaderValue};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

/// The pages load only what is theirs, and no site can frame them. The editor sets inline styles.
const POLICY: &str = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; \
                      base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

pub(super) async fn guard(request: Request, next: Next) -> Response {
    let mut response = match is_ours(request.headers()) {
        true => next.run(request).await,
        false => (StatusCode::FORBIDDEN, "plkit answers only its own pages, on localhost\n")
            .into_response(),
    };
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CACHE_CONTROL, "no-cache"),
    ] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

/// The port of `localhost:8000` or `127.0.0.1:8000`. Any other name may be a stranger's that has
/// been made to resolve to this machine.
fn local_port(authority: &str) -> Option<u16> {
    let (name, port) = authority.split_once(':').unwrap_or((authority, "80"));
    port.parse().ok().filter(|_| name.eq_ignore_ascii_case("localhost") || name == "127.0.0.1")
}

/// The port may differ from the one that we listen on, as it does through a tunnel.
fn is_ours(headers: &HeaderMap) -> bool {
    let ports = |name, scheme| {
        let port = |value: &HeaderValue| local_port(value.to_str().ok()?.strip_prefix(scheme)?);
        headers.get_all(name).iter().map(port).collect::<Vec<_>>()
    };
    match ports(header::HOST, "")[..] {
        [host @ Some(_)] => ports(header::ORIGIN, "http://").iter().all(|origin| *origin == host),
        _ => false,
    }
}
