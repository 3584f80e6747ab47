// How `render/tracing/kernel.py` keeps lists in textures. Every kernel begins with this.
#include "tracing/vectors.glsl"

#define TABLE_WIDTH (1 << TABLE_SHIFT)
#define SLOT_WIDTH (1 << SLOT_SHIFT)
#define RAY_KINDS (2 * RAY_SHADOW - 1)
#define FAR 1e30
#define HERE ivec2(gl_FragCoord.xy)

// Row `index` of a table that was uploaded.
#define ROW(table, index) table(ivec2((index) & (TABLE_WIDTH - 1), (index) >> TABLE_SHIFT))

// A queue's slots zigzag along two rows, so that neighbours run side by side.
ivec2 texel_of(int slot)
{
  return ivec2((slot >> 1) & (SLOT_WIDTH - 1), ((slot >> (SLOT_SHIFT + 1)) << 1) | (slot & 1));
}

int slot_of(ivec2 texel)
{
  return (texel.y >> 1) * (2 * SLOT_WIDTH) + 2 * texel.x + (texel.y & 1);
}

#define IS_OUTSIDE_SPAN (slot_of(HERE) < push_span.x || slot_of(HERE) >= push_span.y)

// A material's nodes may give anything. This tests the bits, since fast math may drop `isnan`.
vec4 finite_or_zero(vec4 row)
{
  uvec4 bits = floatBitsToUint(row);
  uvec4 is_special = ((bits & 0x7F800000u) + 0x00800000u) >> 31u;
  return uintBitsToFloat(bits & (is_special - 1u));
}

#ifdef STORES_FINITE
#define STORED(row) finite_or_zero(row)
#else
#define STORED(row) row
#endif
