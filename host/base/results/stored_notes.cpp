#include "host/base/results/stored_notes.hpp"

namespace granary {

void store_notes(const std::vector<Note>& notes, Result& into) {
  if (notes.empty()) return;
  std::vector<std::string> levels;
  std::vector<std::string> texts;
  for (const Note& note : notes) {
    levels.emplace_back(note.warning ? "warning" : "note");
    texts.push_back(note.text);
  }
  Result& group = into.add_group("notes");
  group.add_index("note", texts.size(), 1);
  group.add("level", {"note"}, levels);
  group.add("text", {"note"}, texts);
}

std::vector<Note> stored_notes(const Result& from) {
  std::vector<Note> notes;
  if (!from.has("notes")) return notes;
  const Result& group = from.group("notes");
  for (const std::string& text : group.values<std::string>("text"))
    notes.push_back({group.values<std::string>("level")[notes.size()] == "warning", text});
  return notes;
}

}  // namespace granary
