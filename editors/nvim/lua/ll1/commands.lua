-- The buffer's commands. Each asks the server, and shows the answer.
local M = {}

---@param buffer integer
---@param method string
---@param params table
---@param on_result fun(result: table)
local function request(buffer, method, params, on_result)
  local client = vim.lsp.get_clients({ bufnr = buffer, name = "ll1" })[1]
  if not client then
    vim.notify("ll1: the server is not attached to this buffer; see :checkhealth ll1", vim.log.levels.WARN)
    return
  end
  params.textDocument = { uri = vim.uri_from_bufnr(buffer) }
  ---@param failure? { message: string }
  ---@param result? table
  local function handler(failure, result)
    if failure then
      vim.notify("ll1: " .. failure.message, vim.log.levels.ERROR)
    elseif result then
      on_result(result)
    end
  end
  if vim.fn.has("nvim-0.11") == 1 then
    client:request(method, params, handler, buffer)
  else
    ---@diagnostic disable-next-line: param-type-mismatch -- Before 0.11 it was not a method.
    client.request(method, params, handler, buffer)
  end
end

---Shows text in a split, which the next command of the same kind uses again.
---@param view string
---@param text string
local function show(view, text)
  local name = "ll1://" .. view
  local buffer = vim.fn.bufnr("^" .. name .. "$")
  if buffer == -1 then
    buffer = vim.api.nvim_create_buf(false, true)
    vim.api.nvim_buf_set_name(buffer, name)
    vim.bo[buffer].bufhidden = "wipe"
    vim.keymap.set("n", "q", "<Cmd>close<CR>", { buffer = buffer, desc = "Close this view" })
  end
  local lines = vim.split(text, "\n", { trimempty = true })
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, lines)
  vim.bo[buffer].modifiable = false
  if vim.fn.bufwinid(buffer) == -1 then
    local height = math.min(#lines + 1, math.floor(vim.o.lines / 2))
    local window = vim.api.nvim_open_win(buffer, false, { split = "below", height = height })
    vim.wo[window].wrap = false
    vim.wo[window].number = false
    vim.wo[window].relativenumber = false
  end
end

---@param buffer integer
function M.create(buffer)
  ---@param name string
  ---@param view string
  ---@param options vim.api.keyset.user_command
  local function view_command(name, view, options)
    vim.api.nvim_buf_create_user_command(buffer, name, function(call)
      request(buffer, "ll1/render", { view = view, input = call.args }, function(result)
        show(view, result.content)
      end)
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
end

return M
