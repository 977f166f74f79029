// Lays a graph out as a program, whose slots are reused once nothing will read them.
#include "shade/expression/graph.h"

namespace olema {
namespace {

constexpr int kNeverRead = -1;

}  // namespace

/// For each node, the last needed node that reads it. Outputs are read after every node.
std::vector<int> Graph::lastReaders(const std::vector<int>& outputs) const {
  const int count = int(nodes_.size());
  std::vector<int> readers(count, kNeverRead);
  for (const int output : outputs) readers[output] = count;
  for (int node = count - 1; node >= 0; --node) {
    if (readers[node] == kNeverRead || !nodes_[node].hasOperands()) continue;
    for (const int operand : nodes_[node].operands) readers[operand] = std::max(readers[operand], node);
  }
  return readers;
}

Lookup Graph::lookupOf(const Node& node, const std::vector<int>& slots) const {
  Lookup lookup{samplers_[node.index], {}};
  lookup.sampler.mipMap = &lookup.sampler.texture->mipMap(lookup.sampler.encoding);
  std::ranges::transform(node.operands, lookup.operands.begin(), [&](int operand) { return slots[operand]; });
  return lookup;
}

Program Graph::compile(const std::vector<Term>& outputs) {
  Program program;
  for (const Term& output : outputs) program.outputs.push_back(nodeOf(output));
  std::vector<int> readers = lastReaders(program.outputs);
  const auto needed = [&](Node::Kind kind) {
    std::vector<int> found;
    for (int node = 0; node < int(nodes_.size()); ++node) {
      if (nodes_[node].kind == kind && readers[node] != kNeverRead) found.push_back(node);
    }
    return found;
  };

  std::vector<int> slots(nodes_.size()), freeSlots;
  for (const int node : needed(Node::Kind::kConstant)) {
    slots[node] = program.slotCount++;
    program.constants.push_back(nodes_[node].constant);
  }
  for (const int node : needed(Node::Kind::kInput)) {
    slots[node] = program.slotCount++;
    program.inputs.push_back(nodes_[node].input);
  }
  for (int index = 0; index < int(nodes_.size()); ++index) {
    const Node& node = nodes_[index];
    if (!node.hasOperands() || readers[index] == kNeverRead) continue;
    for (const int operand : node.operands) {
      const Node::Kind kind = nodes_[operand].kind;
      if (readers[operand] != index || kind == Node::Kind::kConstant || kind == Node::Kind::kLookup) continue;
      freeSlots.push_back(slots[operand]);
      readers[operand] = kNeverRead;
    }
    if (node.kind == Node::Kind::kLookup) {
      program.instructions.push_back({Op::kLookUp, 0, {}});
      program.lookups.push_back(lookupOf(node, slots));
      continue;
    }
    if (freeSlots.empty()) freeSlots.push_back(program.slotCount++);
    slots[index] = freeSlots.back();
    freeSlots.pop_back();
    if (node.kind == Node::Kind::kChannel) {
      program.lookups.back().results[node.index] = slots[index];
    } else {
      const auto slotOf = [&](int which) { return slots[node.operands[which]]; };
      program.instructions.push_back({node.op, slots[index], {slotOf(0), slotOf(1), slotOf(2)}});
    }
  }
  for (int& output : program.outputs) output = slots[output];
  return program;
}

}  // namespace olema
