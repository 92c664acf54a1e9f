(* The starter, completed rule by rule. Kinds are checked after all the operands have run. *)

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

let value_int = function Num n -> n | _ -> raise UndefinedSemantics
let value_bool = function Bool b -> b | _ -> raise UndefinedSemantics
let field value x = match value with Record r -> lookup_record x r | _ -> raise UndefinedSemantics

let allocate mem value =
  let loc = new_location () in
  (loc, extend_mem (loc, value) mem)

let enter f ((parameters, _, saved) as procedure) locs =
  let env = List.fold_left2 (fun env x loc -> extend_env (LocBind (x, loc)) env) saved parameters locs in
  extend_env (ProcBind (f, procedure)) env

let rec eval env mem exp =
  match exp with
  | NUM n -> (Num n, mem)
  | TRUE -> (Bool true, mem)
  | FALSE -> (Bool false, mem)
  | UNIT -> (Unit, mem)
  | VAR x -> (lookup_mem (lookup_loc_env x env) mem, mem)
  | ADD (e1, e2) -> integers env mem e1 e2 (fun a b -> Num (a + b))
  | SUB (e1, e2) -> integers env mem e1 e2 (fun a b -> Num (a - b))
  | MUL (e1, e2) -> integers env mem e1 e2 (fun a b -> Num (a * b))
  | DIV (e1, e2) -> integers env mem e1 e2 (fun a b -> Num (a / b))
  | LESS (e1, e2) -> integers env mem e1 e2 (fun a b -> Bool (a < b))
  | EQUAL (e1, e2) ->
    let v1, mem1 = eval env mem e1 in
    let v2, mem2 = eval env mem1 e2 in
    (match (v1, v2) with
     | Num a, Num b -> (Bool (a = b), mem2)
     | Bool a, Bool b -> (Bool (a = b), mem2)
     | Unit, Unit -> (Bool true, mem2)
     | _ -> (Bool false, mem2))
  | NOT e ->
    let v, mem1 = eval env mem e in
    (Bool (not (value_bool v)), mem1)
  | SEQ (e1, e2) ->
    let _, mem1 = eval env mem e1 in
    eval env mem1 e2
  | IF (e, e1, e2) ->
    let v, mem1 = eval env mem e in
    eval env mem1 (if value_bool v then e1 else e2)
  | WHILE (e1, e2) ->
    let v, mem1 = eval env mem e1 in
    if value_bool v then eval env (snd (eval env mem1 e2)) exp else (Unit, mem1)
  | LETV (x, e1, e2) ->
    let v, mem1 = eval env mem e1 in
    let loc, mem2 = allocate mem1 v in
    eval (extend_env (LocBind (x, loc)) env) mem2 e2
  | LETF (f, parameters, e1, e2) -> eval (extend_env (ProcBind (f, (parameters, e1, env))) env) mem e2
  | CALLV (f, arguments) ->
    let ((_, body, _) as procedure) = lookup_proc_env f env in
    let locs, mem1 = cells env mem arguments in
    eval (enter f procedure locs) mem1 body
  | CALLR (f, names) ->
    let ((_, body, _) as procedure) = lookup_proc_env f env in
    eval (enter f procedure (List.map (fun y -> lookup_loc_env y env) names)) mem body
  | RECORD [] -> (Unit, mem)
  | RECORD fields ->
    let locs, mem1 = cells env mem (List.map snd fields) in
    (Record (List.combine (List.map fst fields) locs), mem1)
  | FIELD (e, x) ->
    let r, mem1 = eval env mem e in
    (lookup_mem (field r x) mem1, mem1)
  | ASSIGNF (e1, x, e2) ->
    let r, mem1 = eval env mem e1 in
    let v, mem2 = eval env mem1 e2 in
    (v, extend_mem (field r x, v) mem2)
  | ASSIGN (x, e) ->
    let v, mem1 = eval env mem e in
    (v, extend_mem (lookup_loc_env x env, v) mem1)
  | WRITE e ->
    let v, mem1 = eval env mem e in
    print_endline (string_of_int (value_int v));
    (v, mem1)

and integers env mem e1 e2 operation =
  let v1, mem1 = eval env mem e1 in
  let v2, mem2 = eval env mem1 e2 in
  (operation (value_int v1) (value_int v2), mem2)

and cells env mem = function
  | [] -> ([], mem)
  | e :: rest ->
    let v, mem1 = eval env mem e in
    let loc, mem2 = allocate mem1 v in
    let locs, mem3 = cells env mem2 rest in
    (loc :: locs, mem3)

let runb (program : exp) : value = fst (eval empty_env empty_mem program)
