-- Imports the file in the current buffer, and leaves it as it is.
local buffers = require("ll1.buffers")
local request = require("ll1.request")

local M = {}

---A server that takes longer than this to start is not going to.
local START_MILLISECONDS = 10000

---ANTLR's split grammars are named `XParser.g4` and `XLexer.g4`, and either half brings the other.
---@param path string
---@return string stem, string[] other_half
local function split_name(path)
  for half, other in pairs({ Parser = "Lexer", Lexer = "Parser" }) do
    local stem = path:match("^(.*)" .. half .. "%.g4$")
    if stem and buffers.exists(stem .. other .. ".g4") then
      return stem, { stem .. other .. ".g4" }
    end
  end
  return vim.fn.fnamemodify(path, ":r"), {}
end

---@param target integer
---@param imported { text: string, notes: string[] }
local function show(target, imported)
  buffers.show(target, imported.text)
  if #imported.notes > 0 then
    vim.fn.setqflist({}, " ", { title = "LL1Import", lines = imported.notes, efm = "%f:%l: %m,%m" })
    local count = #imported.notes == 1 and "1 assumption or omission" or #imported.notes .. " assumptions or omissions"
    vim.notify(("Imported, with %s; see :copen"):format(count))
  end
end

---@param more_paths string[] the other parts of the grammar, if they are not to be found by name
function M.run(more_paths)
  local stem, other_half = split_name(vim.api.nvim_buf_get_name(0))
  local files = { buffers.read(vim.api.nvim_get_current_buf()) }
  for _, path in ipairs(#more_paths > 0 and more_paths or other_half) do
    if not buffers.exists(path) then
      vim.notify("ll1: cannot read " .. path, vim.log.levels.ERROR)
      return
    end
    table.insert(files, buffers.read(vim.fn.bufadd(path)))
  end

  -- The new buffer comes first, as it is what starts the server.
  local target = buffers.create(vim.fs.basename(stem) == "" and stem .. "imported" or stem, "ll1")
  vim.bo[target].filetype = "ll1"
  vim.wait(START_MILLISECONDS, function()
    return vim.fn.executable(require("ll1").binary()) == 0 or #vim.lsp.get_clients({ bufnr = target, name = "ll1" }) > 0
  end)
  request(target, "ll1/import", { files = files }, function(imported)
    show(target, imported)
  end, function(message)
    -- Neovim 0.10 raises an error if the colours of a deleted buffer arrive late.
    require("ll1").detach(target)
    vim.api.nvim_buf_delete(target, { force = true })
    vim.notify("Not imported: " .. message, vim.log.levels.ERROR)
  end)
end

return M
