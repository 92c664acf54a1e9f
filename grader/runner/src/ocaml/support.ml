(* The submission's end of the conversation with the grader: see session.rs and wire.rs.

   This module is linked before the submission. The driver is appended to the submission, which
   may have redefined any name, so it takes everything that it needs from here. *)

type nonrec int = int
type nonrec bool = bool
type nonrec char = char
type nonrec string = string
type nonrec unit = unit
type nonrec 'a list = 'a list
type nonrec 'a option = 'a option

module Format = Format

let unit = ()
let empty_list = []

(* What [Scanf.scanf] reads from. It looks ahead, so each input gets a new one: see build.rs. *)
let current_scanner : Scanf.Scanning.in_channel option ref = ref None

let scanner make =
  if Option.is_none !current_scanner then current_scanner := Some (make stdin);
  Option.get !current_scanner

(* What an assignment's ways of calling may use. *)
module Plkit = struct
  (* Applies [f] to [x], with these integers as standard input. They must fit in a pipe. *)
  let feeding input f x =
    (try while true do ignore (input_char stdin) done with End_of_file | Sys_error _ -> ());
    current_scanner := None;
    let reading, writing = Unix.pipe () in
    let text = String.concat "" (List.map (fun number -> string_of_int number ^ "\n") input) in
    ignore (Unix.write_substring writing text 0 (String.length text));
    Unix.close writing;
    Unix.dup2 reading Unix.stdin;
    if reading <> Unix.stdin then Unix.close reading;
    f x
end

(* Requests. *)

type cursor = { request : string; mutable position : int }

let read_int cursor =
  let number = String.get_int64_le cursor.request cursor.position in
  cursor.position <- cursor.position + 8;
  Int64.to_int number

let read_bool cursor = read_int cursor <> 0

let read_string cursor =
  let length = read_int cursor in
  cursor.position <- cursor.position + length;
  String.sub cursor.request (cursor.position - length) length

let read_list read cursor =
  let rec more reversed =
    if read_bool cursor then more (read cursor :: reversed) else List.rev reversed
  in
  more []

let read_char cursor = (read_string cursor).[0]
let read_option read cursor = if read_bool cursor then Some (read cursor) else None
let read_opaque _ = invalid_arg "an opaque value cannot be sent"

(* Function arguments: see code.rs in plkit-term. *)

let is_true number = number <> 0

let operate operator (left : int) right =
  match operator with
  | "+" -> left + right
  | "-" -> left - right
  | "*" -> left * right
  | "/" -> left / right
  | "mod" -> left mod right
  | "=" -> Bool.to_int (left = right)
  | "<>" -> Bool.to_int (left <> right)
  | "<" -> Bool.to_int (left < right)
  | "<=" -> Bool.to_int (left <= right)
  | ">" -> Bool.to_int (left > right)
  | _ -> Bool.to_int (left >= right)

let rec read_formula cursor : int array -> int =
  match read_int cursor with
  | 0 -> Fun.const (read_int cursor)
  | 1 -> let place = read_int cursor in fun integers -> integers.(place)
  | 2 ->
    let operator = read_string cursor in
    let left = read_formula cursor in
    let right = read_formula cursor in
    fun integers -> operate operator (left integers) (right integers)
  | _ ->
    let formula = read_formula cursor in
    fun integers ->
      let number = formula integers in
      if abs number > 1 lsl 30 then invalid_arg "too large a number" else number

(* A function of a key. [compute] makes one out of a formula. *)
let read_function read_key read_result compute cursor =
  if read_bool cursor then compute (read_formula cursor)
  else
    let rows = read_list (fun cursor -> let key = read_key cursor in (key, read_result cursor)) cursor in
    let otherwise = read_result cursor in
    fun key -> Option.value (List.assoc_opt key rows) ~default:otherwise

(* Answers. *)

exception Too_large

let write_int buffer number =
  if Buffer.length buffer > 1 lsl 20 then raise Too_large;
  Buffer.add_int64_le buffer (Int64.of_int number)

let write_bool buffer truth = write_int buffer (Bool.to_int truth)

let write_string buffer text =
  if String.length text > 1 lsl 20 then raise Too_large;
  write_int buffer (String.length text);
  Buffer.add_string buffer text

let write_list write buffer elements =
  List.iter (fun element -> write_bool buffer true; write buffer element) elements;
  write_bool buffer false

let write_char buffer character = write_string buffer (String.make 1 character)

let write_option write buffer option =
  write_bool buffer (Option.is_some option);
  Option.iter (write buffer) option

let write_opaque _ _ = ()

(* The connection. *)

external open_requests : int -> in_channel = "caml_ml_open_descriptor_in"
external open_answers : int -> out_channel = "caml_ml_open_descriptor_out"

let setting name = int_of_string (Sys.getenv name)
let requests = open_requests (setting "PLKIT_CHANNEL")
let answers = open_answers (setting "PLKIT_CHANNEL")

type kind = Reached | Ready | Value | Raised | No_stack | No_memory | Oversized

let code = function
  | Reached -> 0 | Ready -> 1 | Value -> 2 | Raised -> 3
  | No_stack -> 4 | No_memory -> 5 | Oversized -> 6

let header = Buffer.create 24
let body = Buffer.create 256
let claimed = ref (pos_out stdout)
let flush_formatter = ref ignore

(* The number of bytes printed since the last message. *)
let claim_output () =
  (try !flush_formatter (); flush stdout with _ -> ());
  let before = !claimed in
  claimed := pos_out stdout;
  !claimed - before

let send kind =
  Buffer.clear header;
  write_int header (16 + Buffer.length body);
  write_int header (code kind);
  write_int header (claim_output ());
  Buffer.output_buffer answers header;
  Buffer.output_buffer answers body;
  Buffer.clear body;
  flush answers

(* Writes an exception to [body], without the path of the module that defines it. *)
let describe error =
  Buffer.clear body;
  match error with
  | Stack_overflow -> No_stack
  | Out_of_memory -> No_memory
  | Too_large -> Oversized
  | _ ->
    let path = Printexc.exn_slot_name error and text = Printexc.to_string error in
    let name = List.hd (List.rev (String.split_on_char '.' path)) in
    let start =
      if String.starts_with ~prefix:path text then String.length path - String.length name else 0
    in
    write_string body name;
    write_string body (String.sub text start (min 1000 (String.length text - start)));
    Raised

(* The kernel kills this process once it has used so much more processor time. *)
let allow microseconds =
  let timer = { Unix.it_interval = 0.; it_value = float_of_int microseconds /. 1e6 } in
  ignore (Unix.setitimer Unix.ITIMER_PROF timer)

(* Marks the start of a top-level item, when the grader looks for the one that fails. *)
let reach item = write_int body item; send Reached

(* [call] reads a call, makes it, and returns the function that writes its result. *)
let answer call cursor =
  match call cursor with
  | exception error -> describe error
  | write -> (try write body; Value with _ -> describe Too_large)

let next_request () =
  let length = read_int { request = really_input_string requests 8; position = 0 } in
  { request = really_input_string requests length; position = 0 }

(* Answers requests until the grader hangs up. A crash ends its request. *)
let serve flush call =
  flush_formatter := flush;
  Gc.set { (Gc.get ()) with Gc.stack_limit = setting "PLKIT_STACK" };
  send Ready;
  while true do
    allow 0;
    let cursor = try next_request () with End_of_file | Sys_error _ -> Unix._exit 0 in
    let time = read_int cursor in
    let left = ref (read_int cursor) in
    while !left > 0 do
      allow time;
      let kind = answer call cursor in
      send kind;
      left := if kind = Value || kind = Raised then !left - 1 else 0
    done
  done

let () =
  Printexc.set_uncaught_exception_handler (fun error _ -> send (describe error));
  Sys.set_signal Sys.sigprof Sys.Signal_default;
  allow (setting "PLKIT_START_TIME")
