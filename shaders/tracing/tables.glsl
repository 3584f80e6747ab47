// How `render/tracing/` keeps lists in textures.
#include "tracing/vectors.glsl"

// Row `index` of a table that was uploaded.
#define ROW(table, index) texelFetch(table, ivec2((index) & (TABLE_WIDTH - 1), (index) >> TABLE_SHIFT), 0)

// What a kernel wrote for one slot. Slots zigzag along two rows, so neighbours run side by side.
#define SLOT(results, index) texelFetch(results, ivec2(((index) >> 1) & (SLOT_WIDTH - 1), (((index) >> (SLOT_SHIFT + 1)) << 1) | ((index) & 1)), 0)

// As `Ray` in `scene/scene.py`: the kinds of ray, which are also bits of what they can meet.
#define RAY_CAMERA 1
#define RAY_DIFFUSE 2
#define RAY_GLOSSY 4
#define RAY_TRANSMISSION 8
#define RAY_SHADOW 16
#define RAY_KINDS 31
// Further bits of an instance. A ray with CATCHER passes through shadow catchers.
#define CATCHER 32
#define POROUS 64  // a shadow ray must ask its material
#define HOLDOUT 128
#define ONE_SIDED 256  // the camera sees no back face
// Further bits of a path, and above them how often it has bounced.
#define PATH_SCATTERED 64  // it has met a diffuse surface
#define PATH_SINGULAR 128
#define PATH_BOUNCE 256

// As `Part` in `render/tracing/paths.py`.
#define PART_BOTH 0
#define PART_DIFFUSE 1
#define PART_SPECULAR 2

// A bit of a job: only every fourth index follows this path, so its own index is a quarter.
#define THINNED 1

#define FAR 1e30

int this_slot()
{
  ivec2 texel = ivec2(gl_FragCoord.xy);
  return (texel.y >> 1) * (2 * SLOT_WIDTH) + 2 * texel.x + (texel.y & 1);
}

bool is_outside_span(int slot)
{
  return slot < push_span.x || slot >= push_span.y;
}
