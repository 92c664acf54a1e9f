(* The rules are in handout.md. To test this file:  plkit check b b.ml *)

type exp =
  | NUM of int
  | TRUE
  | FALSE
  | UNIT
  | VAR of id
  | ADD of exp * exp
  | SUB of exp * exp
  | MUL of exp * exp
  | DIV of exp * exp
  | EQUAL of exp * exp
  | LESS of exp * exp
  | NOT of exp
  | SEQ of exp * exp
  | IF of exp * exp * exp
  | WHILE of exp * exp
  | LETV of id * exp * exp
  | LETF of id * id list * exp * exp
  | CALLV of id * exp list
  | CALLR of id * id list
  | RECORD of (id * exp) list
  | FIELD of exp * id
  | ASSIGN of id * exp
  | ASSIGNF of exp * id * exp
  | WRITE of exp
and id = string

type loc = int
type value = Num of int | Bool of bool | Unit | Record of record
and record = (id * loc) list
type memory = (loc * value) list
type env = binding list
and binding = LocBind of id * loc | ProcBind of id * proc
and proc = id list * exp * env

exception UndefinedSemantics

let first_found select items =
  match List.find_map select items with Some found -> found | None -> raise UndefinedSemantics

let empty_env : env = []
let extend_env (binding : binding) (env : env) : env = binding :: env

let lookup_loc_env (x : id) (env : env) : loc =
  first_found (function LocBind (name, loc) when name = x -> Some loc | _ -> None) env

let lookup_proc_env (f : id) (env : env) : proc =
  first_found (function ProcBind (name, proc) when name = f -> Some proc | _ -> None) env

let empty_mem : memory = []
let extend_mem (cell : loc * value) (mem : memory) : memory = cell :: mem
let lookup_mem (loc : loc) (mem : memory) : value = List.assoc loc mem

let empty_record : record = []
let extend_record (field : id * loc) (record : record) : record = field :: record
let lookup_record (x : id) (record : record) : loc = List.assoc x record

let new_location : unit -> loc =
  let last = ref 0 in
  fun () -> incr last; !last

let rec eval (env : env) (mem : memory) (exp : exp) : value * memory =
  match exp with
  | _ -> failwith "not implemented"

let runb (program : exp) : value = fst (eval empty_env empty_mem program)
