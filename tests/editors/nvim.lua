-- Drives real Neovim with only the plugin on its runtime path. `tests/editors/run nvim` starts it.
local passed = 0

local function wait_for(what, condition)
  assert(vim.wait(20000, condition, 20), "timed out waiting for " .. what)
end

local function step(name, body)
  body()
  -- An error in a callback stops nothing, but the user sees it.
  assert(vim.v.errmsg == "", vim.v.errmsg)
  passed = passed + 1
  io.stdout:write("ok - ", name, "\n")
end

local function text_of(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), "\n")
end

local function has(text, part)
  return text:find(part, 1, true) ~= nil
end

local function go_to(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search("\\V" .. text, "c") > 0, "no " .. text)
end

local function codes()
  local found = vim.tbl_map(function(diagnostic)
    return diagnostic.code
  end, vim.diagnostic.get(0))
  table.sort(found)
  return table.concat(found, " ")
end

local function wait_for_codes(wanted)
  wait_for("the diagnostics " .. wanted, function()
    return codes() == wanted
  end)
end

local function replace_text(lines)
  vim.api.nvim_buf_set_lines(0, 0, -1, false, lines)
end

-- Another Neovim, which unlike this script can wait in Insert mode.
local function start_editor(lines)
  local file = vim.fn.tempname() .. ".ll1"
  vim.fn.writefile(lines, file)
  local command = { vim.v.progpath, "--clean", "--headless", "--embed", "-n", "--cmd", "set rtp^=editors/nvim", file }
  local channel = vim.fn.jobstart(command, { rpc = true })
  wait_for("the server", function()
    return vim.rpcrequest(channel, "nvim_eval", "&omnifunc") ~= ""
  end)
  return {
    press = function(keys)
      vim.rpcrequest(channel, "nvim_input", keys)
    end,
    last_line = function()
      return vim.rpcrequest(channel, "nvim_eval", "getline('$')")
    end,
    stop = function()
      vim.fn.jobstop(channel)
    end,
  }
end

local function hints()
  return table.concat(
    vim.tbl_map(function(hint)
      return hint.inlay_hint.label
    end, vim.lsp.inlay_hint.get({ bufnr = 0 })),
    "\n"
  )
end

local function take_action(title)
  vim.lsp.buf.code_action({
    apply = true,
    filter = function(action)
      return has(action.title, title)
    end,
  })
end

local function wait_for_split(command, view, part)
  vim.cmd(command)
  wait_for(command, function()
    local buffer = vim.fn.bufnr("ll1://" .. view)
    return buffer ~= -1 and vim.fn.bufwinid(buffer) ~= -1 and has(text_of(buffer), part)
  end)
end

-- conda-forge's 0.10 comes without the parsers that colour Neovim's own hover and help windows.
if #vim.api.nvim_get_runtime_file("parser/markdown.*", false) == 0 then
  vim.treesitter.start = function() end
end

-- Neovim would warn the user of these.
local deprecated = {}
vim.deprecate = function(name)
  if has(debug.traceback(), "editors/nvim/") then
    table.insert(deprecated, name)
  end
end

vim.o.showmode = false
local notices = {}
vim.notify = function(message)
  table.insert(notices, message)
end

local path = vim.fn.tempname() .. ".ll1"
vim.fn.writefile(vim.fn.readfile("examples/statements.ll1"), path)

step("opening a file attaches the server", function()
  vim.cmd.edit(path)
  assert(vim.bo.filetype == "ll1" and vim.bo.commentstring == "// %s")
  wait_for_codes("first-first left-recursion")
end)

step("a conflict gains its example", function()
  wait_for("the example", function()
    return has(vim.inspect(vim.diagnostic.get(0)), "2 tokens of lookahead would decide")
  end)
end)

step("hints are on", function()
  wait_for("hints", function()
    return has(hints(), "clash on {id}") and has(hints(), "ε}  FOLLOW {end, $}")
  end)
end)

step("hover opens a window", function()
  go_to("Atom ->")
  vim.lsp.buf.hover()
  wait_for("the hover", function()
    local window = vim.b.lsp_floating_preview
    return window and has(text_of(vim.api.nvim_win_get_buf(window)), "**FIRST** `id` `num`")
  end)
  vim.api.nvim_win_close(vim.b.lsp_floating_preview, true)
end)

step("both quick fixes clear their diagnostics", function()
  go_to("id = Sum")
  take_action("Left-factor `Stmt` (resolves 1 conflict)")
  wait_for_codes("left-recursion")
  go_to("Sum + Atom")
  take_action("Remove left recursion")
  wait_for_codes("")
  assert(has(text_of(0), "SumTail -> + Atom SumTail"))
end)

step("rename", function()
  go_to("Atom ->")
  vim.lsp.buf.rename("Operand")
  wait_for("the new name", function()
    return has(text_of(0), "Sum -> Operand SumTail") and not has(text_of(0), "Atom")
  end)
end)

step("the sets, the table and a trace open in splits", function()
  wait_for_split("LL1Sets", "sets", "FOLLOW")
  wait_for_split("LL1Table", "table", "Verdict: LL(1).")
  wait_for_split("LL1Trace x = 1 + y;", "trace", "Accepted: 6 tokens.")
  wait_for_split("LL1Trace x = ;", "trace", "Rejected at column 5")
  assert(#vim.api.nvim_list_wins() == 4)
  vim.cmd.only()
end)

step("a split follows the edits, and says when it cannot", function()
  wait_for_split("LL1Sets", "sets", "FOLLOW")
  local split = vim.fn.bufnr("ll1://sets")
  local function warning()
    return vim.wo[vim.fn.bufwinid(split)].winbar
  end
  vim.api.nvim_buf_set_lines(0, -1, -1, false, { "Operand -> fresh" })
  wait_for("the new token", function()
    return has(text_of(split), "fresh")
  end)
  vim.api.nvim_buf_set_lines(0, -1, -1, false, { "%nonsense" })
  wait_for("the warning", function()
    return has(warning(), "Out of date") and has(text_of(split), "fresh")
  end)
  vim.api.nvim_buf_set_lines(0, -3, -1, false, {})
  wait_for("the first sets", function()
    return warning() == "" and not has(text_of(split), "fresh")
  end)
  vim.cmd.only()
end)

step("settings apply without a restart", function()
  require("ll1").setup({ settings = { hideAnswers = true } })
  wait_for("no hints", function()
    return hints() == ""
  end)
  require("ll1").setup({ settings = { inlayHints = { follow = false } } })
  wait_for("fewer hints", function()
    return has(hints(), "FIRST") and not has(hints(), "FOLLOW")
  end)
end)

step("an unsaved buffer is served once it has a name, and repaired by the search", function()
  vim.cmd("enew!")
  vim.api.nvim_buf_set_lines(0, 0, -1, false, { "S -> '😀' | x | T", "T -> x y" })
  vim.bo.filetype = "ll1"
  vim.cmd.file(vim.fn.tempname())
  wait_for_codes("first-first")
  vim.cmd("LL1Fix")
  wait_for("the repair", function()
    return text_of(0) == "S -> '😀' | x S'\nS' -> y | ε"
  end)
  vim.cmd("LL1Status")
  wait_for("the status", function()
    return has(table.concat(notices), "LL(1). Read as spaced BNF")
  end)
  assert(#vim.lsp.get_clients({ name = "ll1" }) == 1)
end)

step("diagnostics go on under a new name", function()
  vim.cmd("enew!")
  vim.bo.filetype = "ll1"
  for _, command in ipairs({ "write", "file", "saveas" }) do
    vim.cmd(("silent %s %s.ll1"):format(command, vim.fn.tempname()))
    replace_text({ "S -> S a | b" })
    wait_for_codes("left-recursion")
    replace_text({ "S -> a b | a c" })
    wait_for_codes("first-first")
  end
end)

step("`:edit` right after stopping the client starts another", function()
  vim.cmd("silent write")
  local old = vim.lsp.get_clients({ name = "ll1" })[1].id
  vim.lsp.stop_client(old)
  vim.cmd.edit()
  wait_for("the old server's end", function()
    return vim.lsp.get_client_by_id(old) == nil
  end)
  replace_text({ "S -> S a | b" })
  wait_for_codes("left-recursion")
end)

step("completion is filtered, and types the signs", function()
  local editor = start_editor({ "Start -> 'begin' Rest", "Rest -> x" })
  local cases = {
    { keys = "A | ep", line = "Rest -> x | ε" },
    { keys = "A | \\eps", line = "Rest -> x | ε | ε" },
    { keys = "A be", line = "Rest -> x | ε | ε 'begin'" },
    { keys = "oNext \\to", line = "Next →" },
    { keys = "o%loo", line = "%lookahead" },
  }
  -- 0.10 offers only what starts with the typed text, so it never turns a word into a sign.
  if vim.fn.has("nvim-0.11") == 0 then
    cases = { { keys = "A | St", line = "Rest -> x | Start" }, cases[#cases] }
  end
  for _, case in ipairs(cases) do
    editor.press("<Esc>G" .. case.keys .. "<C-x><C-o>")
    wait_for(case.line, function()
      return editor.last_line() == case.line
    end)
  end
  editor.stop()
end)

step("a new head goes back to the margin, and nothing else moves", function()
  local cases = {
    { "S -> a", "  | b", keys = "| c", line = "  | c" },
    { "S -> a", "  | b", keys = "id = x", line = "  id = x" },
    { "S -> a", "  | b", keys = "T' -> c", line = "T' -> c" },
    { "S → a", "  | b", keys = "T → c", line = "T → c" },
    { "<s> ::= a", "  | b", keys = "<lt>next one> ::= c", line = "<next one> ::= c" },
    { "s : a", "  ;", keys = "t: c", line = "t: c" },
    { "s = a", "  | b .", keys = "t=c", line = "t=c" },
    { "s : a ;", "/*", "  note", keys = "See: c", line = "  See: c" },
  }
  for _, case in ipairs(cases) do
    replace_text(vim.list_slice(case))
    -- With no screen to redraw, the colours of the last text would stay.
    vim.bo.syntax = "ll1"
    vim.api.nvim_feedkeys(vim.keycode("Go" .. case.keys .. "<Esc>"), "ntx", false)
    assert(vim.fn.getline("$") == case.line, vim.fn.getline("$"))
  end
end)

step("a split ANTLR grammar is imported into a new buffer, from the text on the screen", function()
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder)
  vim.fn.writefile({ "lexer grammar SumLexer;", "N : [0-9]+ ;" }, folder .. "/SumLexer.g4")
  vim.fn.writefile({ "S -> mine" }, folder .. "/Sum.ll1")
  vim.cmd.tabedit(folder .. "/SumParser.g4")
  replace_text({ "parser grammar SumParser;", "options { tokenVocab = SumLexer; }", "sum : {ready()}? N | N N ;" })
  vim.cmd("LL1Import")
  wait_for_codes("first-first")
  assert(vim.fn.expand("%:t") == "Sum-2.ll1" and vim.bo.modified and has(text_of(0), "/[0-9]+/"))
  local note = vim.fn.getqflist()[1]
  assert(vim.fn.bufname(note.bufnr) == folder .. "/SumParser.g4" and note.lnum == 3)
end)

step("a Bison file is imported, and a broken one leaves no buffer", function()
  local stem = vim.fn.tempname()
  vim.cmd.tabedit(stem .. ".y")
  replace_text({ "%%", "list : list 'x' { act(); | ;" })
  vim.cmd("LL1Import")
  wait_for("the refusal", function()
    return has(table.concat(notices), "Not imported: ")
  end)
  assert(vim.fn.bufexists(stem .. ".ll1") == 0)
  replace_text({ "%%", "list : list 'x' { act(); } | ;" })
  vim.cmd("LL1Import")
  wait_for_codes("left-recursion")
end)

step("pasted text of another format gets one diagnostic, whose fix converts it", function()
  replace_text({ "grammar Sum;", "sum : sum '+' N | N ;", "N : [0-9]+ ;", "WS : [ ]+ -> skip ;" })
  wait_for_codes("syntax")
  go_to("grammar")
  take_action("Convert from ANTLR")
  wait_for_codes("left-recursion")
end)

local function wait_for_notice(command, part)
  notices = {}
  vim.cmd(command)
  wait_for(command .. " to say " .. part, function()
    return has(table.concat(notices), part)
  end)
end

local function edit_new_file(name, lines)
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder)
  vim.fn.writefile(lines, folder .. "/" .. name)
  vim.cmd.tabedit(folder .. "/" .. name)
  wait_for("the server", function()
    return #vim.lsp.get_clients({ bufnr = 0, name = "ll1" }) > 0
  end)
  return folder
end

step("a wide table fits its window, and opens at the conflict", function()
  local rules = {}
  for number = 1, 40 do
    rules[number] = ("Rule%d -> t%d Rule%d closer | t%d other words"):format(number, number % 9, number + 1, 9)
  end
  rules[41] = "Rule41 -> t1 t2 | t1 t3"
  edit_new_file("wide.ll1", rules)
  wait_for_split("LL1Table", "table", "⚠")
  vim.cmd.wincmd("j")
  assert(has(vim.fn.getline("."), "Rule41") and has(vim.fn.getline("."), "⚠"), vim.fn.getline("."))
  assert(vim.fn.line("w0") <= vim.fn.line(".") and vim.fn.line(".") <= vim.fn.line("w$"))
  for _, line in ipairs(vim.fn.getline(1, "$")) do
    assert(vim.fn.strdisplaywidth(line) <= vim.fn.winwidth(0), line)
  end
  vim.cmd.close()
end)

step("a rewrite by hand is compared with the saved version, or with another file", function()
  local folder = edit_new_file("list.ll1", { "S -> S a | b" })
  replace_text({ "S -> b T", "T -> a T | ε" })
  wait_for_notice("LL1Compare", "Same: ")
  replace_text({ "S -> b T", "T -> a T | a" })
  wait_for_notice("LL1Compare", "it lacks `b`")
  vim.fn.writefile({ "S -> b a | S a" }, folder .. "/other one.ll1")
  wait_for_notice("LL1Compare " .. vim.fn.fnameescape(folder .. "/other one.ll1"), "Same: ")
  wait_for_notice("LL1Compare missing.ll1", "cannot read missing.ll1")
end)

step("a parser and a worked solution open in new buffers, and replace no file", function()
  local folder = edit_new_file("list.ll1", { "S -> a b | a c" })
  wait_for_notice("LL1Generate python", "not LL(1)")
  vim.fn.writefile({ "mine" }, folder .. "/parser.py")
  replace_text({ "S -> a S | b" })
  local cases = {
    { "LL1Generate python", name = "parser-2.py", filetype = "python", part = "class ParseError" },
    { "LL1Solution", name = "list-solution.md", filetype = "markdown", part = "FOLLOW" },
    { "LL1Solution latex a a b", name = "list-solution.tex", filetype = "tex", part = "Accepted" },
  }
  for _, case in ipairs(cases) do
    vim.cmd(case[1])
    wait_for(case.name, function()
      return vim.fn.expand("%:p") == folder .. "/" .. case.name
    end)
    assert(vim.bo.modified and vim.bo.filetype == case.filetype and has(text_of(0), case.part), case.name)
    vim.cmd("close!")
  end
  wait_for_notice("LL1Solution a a b", "the format comes first")
  assert(vim.deep_equal(vim.fn.getcompletion("LL1Generate py", "cmdline"), { "python" }))
end)

step("a sample needs no set-up, goes red when a keyword is renamed, and is mended by its quick fix", function()
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder)
  for _, name in ipairs({ "plot.ll1", "spiral.plot" }) do
    vim.fn.writefile(vim.fn.readfile("examples/plot/" .. name), folder .. "/" .. name)
  end
  vim.fn.writefile({ "if 1 { } else { }" }, folder .. "/closed.plot")
  vim.cmd.tabedit(folder .. "/spiral.plot")
  wait_for("the sample's colours", function()
    local token = (vim.lsp.semantic_tokens.get_at_pos(0, 2, 0) or {})[1]
    return vim.bo.filetype == "ll1-sample" and token and token.type == "keyword"
  end)
  local grammar = vim.fn.bufnr(folder .. "/plot.ll1")
  local renamed = text_of(grammar):gsub("'else'", "'otherwise'")
  vim.api.nvim_buf_set_lines(grammar, 0, -1, false, vim.split(renamed, "\n"))
  wait_for_codes("example-failed")
  local function says(count)
    wait_for(count, function()
      return has(vim.inspect(vim.diagnostic.get(grammar)), count)
    end)
  end
  says("0 of 2 samples pass")
  assert(#vim.diagnostic.get(vim.fn.bufnr(folder .. "/closed.plot")) == 1)
  go_to("else")
  take_action("Replace `else` with `otherwise`")
  wait_for_codes("")
  says("1 of 2 samples pass")

  go_to("repeat")
  wait_for_split("LL1Tree", "tree", "statement")
  local window = vim.fn.bufwinid("ll1://tree")
  go_to("90")
  vim.api.nvim_exec_autocmds("CursorMoved", { buffer = 0 })
  local line = vim.api.nvim_win_get_cursor(window)[1]
  assert(has(vim.fn.getbufoneline("ll1://tree", line), "90"))
  vim.api.nvim_win_close(window, true)

  vim.cmd.sbuffer(grammar)
  vim.cmd("LL1Coverage")
  wait_for("the coverage", function()
    return vim.fn.getqflist({ title = 0 }).title == "LL1Coverage"
  end)
  assert(has(vim.fn.getbufoneline(grammar, vim.fn.getqflist()[1].lnum), "# Group"))
  vim.cmd.cclose()
end)

step("a sample of another file type gets the errors alone, for its unsaved text", function()
  local folder = edit_new_file("calls.ll1", { '%accept-file "*.py"', "S -> a S | b" })
  vim.fn.writefile({ "a b" }, folder .. "/one.py")
  vim.cmd.split(folder .. "/one.py")
  replace_text({ "a a" })
  wait_for_codes("example-failed")
  replace_text({ "a a b" })
  wait_for_codes("")
  assert(vim.bo.filetype == "python" and #vim.lsp.get_clients({ bufnr = 0 }) == 0)
end)

step("health and help", function()
  vim.cmd("silent checkhealth ll1")
  wait_for("the health report", function()
    return has(text_of(0), "The server is running") and not has(text_of(0), "ERROR")
  end)
  vim.cmd.help("ll1")
  assert(vim.fn.expand("%:t") == "ll1.txt")
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder)
  vim.fn.writefile(vim.fn.readfile("editors/nvim/doc/ll1.txt"), folder .. "/ll1.txt")
  vim.cmd.helptags(folder)
  local is_current = vim.deep_equal(vim.fn.readfile(folder .. "/tags"), vim.fn.readfile("editors/nvim/doc/tags"))
  assert(is_current, "run `:helptags editors/nvim/doc`")
end)

step("a missing binary is explained", function()
  require("ll1").setup({ cmd = { "no-such-ll1", "lsp" } })
  vim.cmd.tabedit(vim.fn.tempname() .. ".ll1")
  assert(has(table.concat(notices), "`no-such-ll1` is not on PATH"))
end)

step("the plugin calls nothing that is deprecated", function()
  assert(#deprecated == 0, table.concat(deprecated, ", "))
end)

io.stdout:write(passed, " passed, 0 failed\n")
