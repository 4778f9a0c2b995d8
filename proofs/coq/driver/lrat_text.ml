(* The lines of an LRAT member. Not trusted: the theorem holds for any lines. *)

open Proved
module Z = Native

(* Ask the caller for the next whole lines of a member. Nothing comes back at its end. *)
let more member =
  print_endline ("read " ^ member);
  really_input_string stdin (int_of_string (input_line stdin))

let words line =
  String.map (function '\t' | '\r' | '\011' | '\012' -> ' ' | c -> c) line
  |> String.split_on_char ' ' |> List.filter (fun word -> String.length word > 0)

(* Plain decimal, so that a number has one spelling. *)
let number word =
  let digits = if word.[0] = '-' then String.sub word 1 (String.length word - 1) else word in
  match int_of_string_opt word with
  | Some n when digits.[0] <> '0'
    && String.for_all (fun c -> '0' <= c && c <= '9') digits -> Z.of_int n
  | _ -> raise (Json.Malformed "not a line of LRAT")

let rec up_to_zero found = function
  | "0" :: rest -> (List.rev found, rest)
  | word :: rest -> up_to_zero (number word :: found) rest
  | [] -> raise (Json.Malformed "a line of LRAT is cut short")

let last_numbers words =
  let found, rest = up_to_zero [] words in
  Json.need (rest = []) "not a line of LRAT"; found

let lines member =
  let rec from chunk start () =
    match String.index_from_opt chunk start '\n' with
    | None -> (match if start = String.length chunk then more member else "" with
        | "" -> Ended
        | chunk -> from chunk 0 ())
    | Some stop ->
        let rest = from chunk (stop + 1) in
        match words (String.sub chunk start (stop - start)) with
        | _ :: "d" :: ids -> Forget (last_numbers ids, rest)
        | id :: others ->
            let clause, hints = up_to_zero [] others in
            Derive (number id, clause, last_numbers hints, rest)
        | [] -> Ended in
  from "" 0 ()
