// The pieces of a scanline EXR. OpenEXR compresses a file's chunks one after another, or on threads of its own. So each
// strip is written to memory as a file by itself, and the chunks of all are joined. Rows for `none` and `rle` are
// packed here.
#pragma once

#include <OpenEXR/ImfFrameBuffer.h>
#include <OpenEXR/ImfHeader.h>

#include <string>

namespace olema {

/// A strip of this many rows is a whole number of chunks.
int rowsForChunks(const Imf::Header& header);

/// All that comes before the chunks. It ends with their table, which is blank.
std::string startOfFile(const Imf::Header& header);
/// Each slice's numbers are side by side, and of its channel's type.
std::string chunksOf(const Imf::Header& header, const Imath::Box2i& strip, const Imf::FrameBuffer& pixels,
                     size_t rawBytes);

/// Adds to `table` the place of each of `chunks`, which lie from `start` on in the file.
void listChunks(std::string_view chunks, uint64_t start, std::string& table);

}  // namespace olema
