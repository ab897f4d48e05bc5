-- The buffer's commands. Each asks the server, and shows the answer.
local compare = require("ll1.compare")
local export = require("ll1.export")
local request = require("ll1.request")
local splits = require("ll1.splits")

local M = {}

---Completes a command's first argument.
---@param choices string[]
---@return fun(typed: string, line: string): string[]
local function first_argument(choices)
  return function(typed, line)
    return vim.tbl_filter(function(choice)
      return line:match("^%S+%s+%S*$") ~= nil and vim.startswith(choice, typed)
    end, choices)
  end
end

---@param buffer integer
function M.create(buffer)
  ---@param name string
  ---@param view string
  ---@param options vim.api.keyset.user_command
  local function view_command(name, view, options)
    vim.api.nvim_buf_create_user_command(buffer, name, function(call)
      splits.open({ grammar = buffer, view = view, input = call.args })
    end, options)
  end
  view_command("LL1Sets", "sets", { desc = "Show FIRST, FOLLOW and predict sets" })
  view_command("LL1Table", "table", { desc = "Show the parse table" })
  view_command("LL1Trace", "trace", { desc = "Parse the input, and show the trace", nargs = "?" })

  vim.api.nvim_buf_create_user_command(buffer, "LL1Status", function()
    request(buffer, "ll1/status", {}, function(status)
      vim.notify(("%s. Read as %s: %s."):format(status.verdict, status.notation, status.contents))
    end)
  end, { desc = "Show the verdict, and how the file was read" })

  vim.api.nvim_buf_create_user_command(buffer, "LL1Fix", function()
    local params = { command = "ll1.fix", arguments = { vim.uri_from_bufnr(buffer) } }
    request(buffer, "workspace/executeCommand", params, function() end)
  end, { desc = "Make the grammar LL(1)" })

  vim.api.nvim_buf_create_user_command(buffer, "LL1Compare", function(call)
    compare(buffer, call.args)
  end, { desc = "Compare the language with a file's, or the saved version's", nargs = "?", complete = "file" })

  vim.api.nvim_buf_create_user_command(buffer, "LL1Coverage", function()
    request(buffer, "ll1/coverage", {}, function(unused)
      local items = vim.tbl_map(function(found)
        return { bufnr = buffer, lnum = found.range.start.line + 1, text = found.message }
      end, unused)
      vim.fn.setqflist({}, " ", { title = "LL1Coverage", items = items })
      vim.cmd.cwindow()
      if #items == 0 then
        vim.notify("The samples use every alternative.")
      end
    end)
  end, { desc = "List the alternatives that no sample uses" })

  vim.api.nvim_buf_create_user_command(buffer, "LL1Generate", function(call)
    export.parser(buffer, call.args)
  end, { desc = "Generate a parser", nargs = 1, complete = first_argument(export.LANGUAGES) })

  vim.api.nvim_buf_create_user_command(buffer, "LL1Solution", function(call)
    export.solution(buffer, call.args)
  end, { desc = "Write a worked solution", nargs = "?", complete = first_argument(export.FORMATS) })
end

return M
