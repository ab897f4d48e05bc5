---@param message string
local function complain(message)
  vim.notify("ll1: " .. message, vim.log.levels.ERROR)
end

---Asks the server about a buffer. Neither function is called if an edit overtakes the request.
---@param buffer integer
---@param method string
---@param params table
---@param on_result fun(result: table)
---@param on_failure? fun(message: string) by default, a notification
return function(buffer, method, params, on_result, on_failure)
  local fail = on_failure or complain
  local client = vim.lsp.get_clients({ bufnr = buffer, name = "ll1" })[1] or require("ll1.samples").client_of(buffer)
  if not client then
    fail("this buffer has no server; see :checkhealth ll1")
    return
  end
  params.textDocument = { uri = vim.uri_from_bufnr(buffer) }
  ---@param failure? { message: string }
  ---@param result? table
  local function handler(failure, result)
    if failure then
      fail(failure.message)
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
