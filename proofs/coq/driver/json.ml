(* JSON as Python's json.dumps writes it without spaces. Trusted.

   Each text has one spelling there, so escapes are left as they are. *)

type t =
  | Null
  | Flag of bool
  | Whole of Z.t
  | Fraction
  | Text of string
  | List of t list
  | Object of (string * t) list

exception Malformed of string

let parse source =
  let at = ref 0 in
  let next () = incr at; source.[!at - 1] in
  let from start = String.sub source start (!at - start) in
  let text () =
    let start = !at in
    while source.[!at] <> '"' do at := !at + if source.[!at] = '\\' then 2 else 1 done;
    let found = from start in
    incr at; found in
  let items close item =
    let rec more found =
      let found = item () :: found in
      if next () = close then List.rev found else more found in
    if source.[!at] = close then (incr at; []) else more [] in
  let word start =
    while match source.[!at] with ',' | ']' | '}' -> false | _ -> true do incr at done;
    match from start with
    | "null" -> Null
    | "true" -> Flag true
    | "false" -> Flag false
    | digits when String.for_all (fun c -> c = '-' || ('0' <= c && c <= '9')) digits ->
        Whole (Z.of_string digits)
    | _ -> Fraction in
  let rec value () =
    match next () with
    | '"' -> Text (text ())
    | '[' -> List (items ']' value)
    | '{' -> Object (items '}' member)
    | _ -> word (!at - 1)
  and member () =
    incr at;
    let key = text () in
    incr at; (key, value ()) in
  value ()

let need holds what = if not holds then raise (Malformed what)
let whole = function Whole n -> n | _ -> raise (Malformed "expected a whole number")
let flag = function Flag b -> b | _ -> raise (Malformed "expected true or false")
let text = function Text s -> s | _ -> raise (Malformed "expected text")
let list f =
  function List l -> List.rev (List.rev_map f l) | _ -> raise (Malformed "expected a list")
let members = function Object m -> m | _ -> raise (Malformed "expected an object")
let nullable f = function Null -> None | x -> Some (f x)

(* [record read x] gives [read] a function that takes a key's value, if the key is there.
   A key that nothing takes is refused, since it might be a constraint. *)
let record read x =
  let left = ref (members x) in
  let found = read (fun key ->
    let value = List.assoc_opt key !left in
    left := List.remove_assoc key !left; value) in
  List.iter (fun (key, _) -> raise (Malformed ("unknown key " ^ key))) !left;
  found

let ( % ) take key =
  match take key with Some x -> x | None -> raise (Malformed (key ^ " is missing"))
let default value f = function Some x -> f x | None -> value
