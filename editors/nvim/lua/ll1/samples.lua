-- Hands the open sample files to the server. The server says which files are samples.
--
-- A sample with no file type gets the type `ll1-sample`, and with it every feature. One that has a type keeps it, and
-- only its text is sent, so that it gets the errors alone.
local M = {}

M.FILETYPE = "ll1-sample"

---The folders above a file in which a grammar that names it is looked for.
local SEARCHED_LEVELS = 4

---For each grammar's URI, its client and the paths of its samples.
---@type table<string, { client: integer, paths: table<string, boolean> }>
local by_grammar = {}

---The buffers whose text alone is sent, each with the client that gets it.
---@type table<integer, integer>
local forwarded = {}

---@param buffer integer
---@return vim.lsp.Client?
function M.client_of(buffer)
  local path = vim.fs.normalize(vim.api.nvim_buf_get_name(buffer))
  for _, found in pairs(by_grammar) do
    local client = found.paths[path] and vim.lsp.get_client_by_id(found.client)
    if client then
      return client
    end
  end
end

---@param buffer integer
---@param client vim.lsp.Client
local function forward(buffer, client)
  local uri = vim.uri_from_bufnr(buffer)
  local is_waiting = false
  local function send()
    is_waiting = false
    if forwarded[buffer] == client.id and vim.api.nvim_buf_is_loaded(buffer) then
      local document = { uri = uri, version = vim.api.nvim_buf_get_changedtick(buffer) }
      local changes = { { text = require("ll1.buffers").read(buffer).text } }
      client.rpc.notify("textDocument/didChange", { textDocument = document, contentChanges = changes })
    end
  end
  local function on_change()
    if not is_waiting then
      is_waiting = true
      vim.schedule(send)
    end
  end
  forwarded[buffer] = client.id
  local text = require("ll1.buffers").read(buffer).text
  local opened = { uri = uri, languageId = M.FILETYPE, version = 0, text = text }
  client.rpc.notify("textDocument/didOpen", { textDocument = opened })
  vim.api.nvim_buf_attach(buffer, false, {
    on_lines = on_change,
    on_reload = on_change,
    on_detach = function()
      forwarded[buffer] = nil
      client.rpc.notify("textDocument/didClose", { textDocument = { uri = uri } })
    end,
  })
end

---@param buffer integer
local function classify(buffer)
  local client = vim.api.nvim_buf_is_loaded(buffer) and M.client_of(buffer)
  if not client then
    return
  end
  local filetype = vim.bo[buffer].filetype
  -- Neovim guesses `conf` for any file that starts with a `#` comment.
  if filetype == "" or filetype == "conf" or filetype == M.FILETYPE then
    vim.bo[buffer].filetype = M.FILETYPE
    vim.lsp.buf_attach_client(buffer, client.id)
  elseif filetype ~= "ll1" and forwarded[buffer] ~= client.id then
    forward(buffer, client)
  end
  vim.api.nvim_buf_create_user_command(buffer, "LL1Tree", function()
    require("ll1.tree").open(buffer)
  end, { desc = "Show this sample's tree" })
end

---The handler of `ll1/samples`.
---@param params { uri: string, samples: string[] }
---@param context { client_id: integer }
function M.on_found(_, params, context)
  local paths = {}
  for _, uri in ipairs(params.samples) do
    paths[vim.fs.normalize(vim.uri_to_fname(uri))] = true
  end
  by_grammar[params.uri] = { client = context.client_id, paths = paths }
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    classify(buffer)
  end
end

---@param grammar string
---@param extension string
---@return boolean
local function names_files_with(grammar, extension)
  for _, line in ipairs(vim.fn.filereadable(grammar) == 1 and vim.fn.readfile(grammar) or {}) do
    if line:find("%%%a+%-file") and line:find(extension .. '"', 1, true) then
      return true
    end
  end
  return false
end

---Loads, in no window, the grammars in the file's folder and above it that name files with its extension.
---@param buffer integer
function M.on_read(buffer)
  if not vim.api.nvim_buf_is_loaded(buffer) or vim.bo[buffer].buftype ~= "" or vim.bo[buffer].filetype == "ll1" then
    return
  end
  classify(buffer)
  local folder = vim.api.nvim_buf_get_name(buffer)
  local extension = folder:match("%.[^./\\]+$")
  if not extension then
    return
  end
  for _ = 1, SEARCHED_LEVELS do
    folder = vim.fs.dirname(folder)
    for name, kind in vim.fs.dir(folder) do
      local grammar = vim.fs.joinpath(folder, name)
      if kind == "file" and vim.endswith(name, ".ll1") and vim.fn.bufloaded(grammar) == 0 then
        if names_files_with(grammar, extension) then
          vim.fn.bufload(vim.fn.bufadd(grammar))
        end
      end
    end
  end
end

return M
