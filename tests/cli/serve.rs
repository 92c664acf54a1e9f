//! The guards of `plkit serve`. Its pages are tested in a browser, from `tutorial/web`.

use std::io::{ErrorKind, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use plkit_harness::{Trial, tests};
use serde_json::{Deserializer, Value, json};

use crate::Desk;

pub(crate) fn tests() -> Vec<Trial> {
    tests![
        serves_only_its_own_pages,
        refuses_a_large_request,
        reads_no_file_that_a_request_names,
        an_endless_program_blocks_nothing_and_ends,
        fetches_a_tree_from_any_judgement_on,
        says_that_a_port_is_taken,
    ]
}

struct Server {
    process: Child,
    address: String,
    desk: Desk,
}

impl Drop for Server {
    fn drop(&mut self) {
        drop(self.process.kill().and_then(|()| self.process.wait()));
    }
}

impl Server {
    fn start() -> Server {
        let desk = Desk::new();
        let mut command = desk.command("serve --port 0 --format json");
        let mut process = command.stdout(Stdio::piped()).spawn().unwrap();
        let mut documents = Deserializer::from_reader(process.stdout.take().unwrap()).into_iter();
        let said: Value = documents.next().unwrap().unwrap();
        let port = said["url"].as_str().unwrap().strip_prefix("http://127.0.0.1:").unwrap();
        Server { process, address: format!("127.0.0.1:{}", port.trim_end_matches('/')), desk }
    }

    fn send(&self, line: &str, headers: &str, body: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        let length = body.len();
        let request = format!(
            "{line} HTTP/1.1\r\n{headers}Connection: close\r\n\
             Content-Type: application/json\r\nContent-Length: {length}\r\n\r\n{body}"
        );
        // A request that is too large is answered before it is read.
        drop(stream.write_all(request.as_bytes()));
        stream
    }

    fn request(&self, line: &str, body: &str) -> TcpStream {
        self.send(line, &format!("Host: {}\r\n", self.address), body)
    }

    fn result(&self, job: &Value) -> Value {
        serde_json::from_str(&answer(self.request("POST /api/json", &job.to_string())).1).unwrap()
    }
}

/// The status and the body.
fn answer(mut stream: TcpStream) -> (u16, String) {
    let mut bytes = Vec::new();
    drop(stream.read_to_end(&mut bytes));
    let text = String::from_utf8(bytes).unwrap();
    let (head, body) = text.split_once("\r\n\r\n").unwrap();
    (head.split(' ').nth(1).unwrap().parse().unwrap(), body.to_owned())
}

fn serves_only_its_own_pages() {
    let server = Server::start();
    for (headers, status) in [
        ("Host: localhost:80\r\n", 200),
        ("Host: 127.0.0.1:7\r\nOrigin: http://127.0.0.1:7\r\n", 200),
        ("Host: example.test:7\r\n", 403),
        ("Host: localhost.example.test\r\n", 403),
        ("Host: localhost:7\r\nOrigin: http://example.test:7\r\n", 403),
        ("Host: localhost:7\r\nOrigin: http://localhost:8\r\n", 403),
        ("Host: localhost:7\r\nOrigin: null\r\n", 403),
        ("", 403),
    ] {
        for line in ["GET /", "GET /api/assignments/int"] {
            assert_eq!(answer(server.send(line, headers, "")).0, status, "{line} {headers}");
        }
    }
}

fn refuses_a_large_request() {
    let job = json!({ "command": "run", "language": "int", "source": " ".repeat(300_000) + "1" });
    assert_eq!(answer(Server::start().request("POST /api/json", &job.to_string())).0, 413);
}

fn reads_no_file_that_a_request_names() {
    let server = Server::start();
    server.desk.write("own/assignment.yaml", "format: 1");
    server.desk.write("secret.n", "val x = 1");
    let secret = server.desk.path("secret.n");
    for path in ["/secret.n", "/app/../secret.n", "/api/assignments/own"] {
        assert_eq!(answer(server.request(&format!("GET {path}"), "")).0, 404, "{path}");
    }
    let run = |option: &str| json!({ "command": "run", "language": "rabbit", "source": "", "options": [[option, secret]] });
    let check = json!({ "command": "check", "language": server.desk.path("own"), "source": "" });
    for job in [run("with"), run("program"), run("max-steps"), check] {
        let message = server.result(&job)["error"]["message"].to_string();
        assert!(message.contains("there is no "), "{job}: {message}");
    }
}

fn an_endless_program_blocks_nothing_and_ends() {
    let server = Server::start();
    let job = |source| json!({ "command": "run", "language": "nml", "source": source });
    let endless = server.request("POST /api/json", &job("fun f x = f x val _ = f 0").to_string());
    assert_eq!(answer(server.request("GET /", "")).0, 200);
    endless.set_nonblocking(true).unwrap();
    assert_eq!(endless.peek(&mut [0]).unwrap_err().kind(), ErrorKind::WouldBlock);
    assert_eq!(server.result(&job("val _ = print_int 7"))["output"], "7");
    endless.set_nonblocking(false).unwrap();
    let ended: Value = serde_json::from_str(&answer(endless).1).unwrap();
    assert_eq!(ended["error"]["kind"], "limit");
}

fn fetches_a_tree_from_any_judgement_on() {
    let server = Server::start();
    for (language, source) in [
        ("proc", "letrec f(n) = if iszero n then 0 else f (n - 1) in f 2"),
        ("k--", "let x := 0 in while x < 2 do x := x + 1"),
        ("m", "(fn x => x + 1) (2 + 3)"),
    ] {
        let steps = |from: &Value| {
            let options = json!([["depth", "100"], ["from", from.to_string()]]);
            let job = json!({ "command": "explain", "language": language, "source": source, "options": options });
            server.result(&job)["derivation"]["steps"].as_array().unwrap().clone()
        };
        let whole = steps(&json!(1));
        assert!(whole.len() > 5);
        for step in whole.iter().step_by(3) {
            let root = &steps(&step["number"])[0];
            for key in ["number", "rule", "span"] {
                assert_eq!(root[key], step[key], "{language}: {step}");
            }
        }
    }
}

fn says_that_a_port_is_taken() {
    let server = Server::start();
    let port = server.address.split_once(':').unwrap().1;
    let said = server.desk.json(&format!("serve --port {port}"), 2);
    assert!(said["error"]["message"].as_str().unwrap().contains(port));
}
