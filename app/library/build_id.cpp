#include "app/library/build_id.h"

#include <link.h>

#include <span>
#include <stdexcept>

// The linker defines this at the ELF header of whatever it is linking.
extern "C" [[gnu::visibility("hidden")]] const ElfW(Ehdr) __ehdr_start;

namespace olema {

std::string_view buildId() {
  const auto* start = reinterpret_cast<const char*>(&__ehdr_start);
  const std::span segments(reinterpret_cast<const ElfW(Phdr)*>(start + __ehdr_start.e_phoff), __ehdr_start.e_phnum);
  for (const auto& segment : segments) {
    if (segment.p_type != PT_NOTE) continue;
    const auto padded = [&](size_t size) { return (size + segment.p_align - 1) & -segment.p_align; };
    // Notes lie in the first loaded segment, as they do in the file.
    for (size_t at = segment.p_offset; at < segment.p_offset + segment.p_filesz;) {
      const auto& note = *reinterpret_cast<const ElfW(Nhdr)*>(start + at);
      const size_t content = padded(at + sizeof note + note.n_namesz);
      if (note.n_type == NT_GNU_BUILD_ID) return {start + content, note.n_descsz};
      at = padded(content + note.n_descsz);
    }
  }
  throw std::logic_error("Olema was linked without --build-id");
}

}  // namespace olema
