// Colours a model. The language reserves few words, so most are keywords only where a statement starts.

import { HighlightStyle, StreamLanguage, syntaxHighlighting, type StringStream } from "@codemirror/language";
import { tags } from "@lezer/highlight";

const words = (list: string) => new Set(list.split(/\s+/));
const declarations = words("set param var arc node minimize maximize subject subj s.t. func problem suffix table");
const commands = words(`break check close commands continue data delete display drop end exit expand fix for include let
  model objective option print printf purge quit read redeclare repeat reset restore show solve unfix update write`);
const keywords = words(`in within sum prod if then else and or not by default integer binary symbolic ordered circular using
  union inter diff symdiff cross setof forall exists mod div less complements while until alldiff atleast atmost numberof`);

interface State {
  inComment: boolean;
  expects: "statement" | "name" | "more";
}

function word(text: string, stream: StringStream, state: State): string | null {
  const { expects } = state;
  state.expects = text === "then" || text === "else" ? "statement" : "more";
  if ((expects === "statement" && declarations.has(text)) || (expects === "name" && text === "to")) {
    state.expects = "name";
    return "keyword";
  }
  if (expects === "name") return "variableName.definition";
  if (keywords.has(text) || (expects === "statement" && commands.has(text))) return "keyword";
  if (text === "Infinity") return "number";
  return stream.peek() === "(" ? "variableName.function" : null;
}

function token(stream: StringStream, state: State): string | null {
  if (state.inComment || stream.match("/*")) {
    state.inComment = !stream.match(/^.*?\*\//);
    if (state.inComment) stream.skipToEnd();
    return "comment";
  }
  if (stream.eatSpace()) return null;
  if (stream.match(/^#.*/)) return "comment";
  if (stream.match(/^(s\.t\.|[\p{L}_][\p{L}\p{N}_]*)/u)) return word(stream.current(), stream, state);
  state.expects = /[;{}]/.test(stream.peek() ?? "") ? "statement" : "more";
  if (stream.match(/^("[^"]*"?|'[^']*'?)/)) return "string";
  if (stream.match("..")) return "operator";
  if (stream.match(/^(\d+(\.(?!\.)\d*)?|\.\d+)([eEdD][+-]?\d+)?/)) return "number";
  return /[-+*/^<>=!:]/.test(stream.next() ?? "") ? "operator" : null;
}

export const language = [
  StreamLanguage.define<State>({
    startState: () => ({ inComment: false, expects: "statement" }),
    token,
    languageData: { commentTokens: { line: "#" } },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.keyword, class: "keyword" },
      { tag: tags.comment, class: "comment" },
      { tag: tags.string, class: "string" },
      { tag: tags.number, class: "number" },
      { tag: tags.operator, class: "operator" },
      { tag: tags.definition(tags.variableName), class: "declared" },
      { tag: tags.function(tags.variableName), class: "function" },
    ]),
  ),
];
