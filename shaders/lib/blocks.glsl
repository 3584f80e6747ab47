// The uniform blocks. Their layouts are mirrored by the `pack` functions in `render/`.

struct Frame {
  mat4 view_projection;  // applies to positions relative to the eye
  mat4 view_rotation;
  vec4 window;  // scale and offset from clip space to the camera's whole picture
  vec4 eye;  // w: 1 in perspective, 0 if orthographic
  vec4 backward;  // w: the largest value that the target can hold
};

struct Instance {
  vec4 row_x;
  vec4 row_y;
  vec4 row_z;
  vec4 color;
  vec4 info;  // random number, pass index
};

struct Instances {
  Instance at[INSTANCES_PER_PAGE];
};

struct Values {
  vec4 at[VALUE_COUNT];
};

struct Sky {
  mat4 rotation;
  vec4 color;  // w: the last level's index
  vec4 atlas_color;  // `color` times the scale that the atlas was stored with
  vec4 atlas_shape;  // a level's width over its height; the left border; the gap between levels
  vec4 harmonics[9];
  vec4 levels[MAX_LEVELS];  // in the atlas: a level's start, its height, its left edge
};

struct Lamp {
  vec4 position;  // relative to the eye; w: kind
  vec4 color;  // w: added to the squared distance
  vec4 axis_x;  // w: cosine of half the cone
  vec4 axis_y;  // w: 1 / the width of the cone's soft edge, in cosines
  vec4 axis_z;  // points away from where the lamp shines; w: 1 / range^2, or 0
  vec4 shadow;  // first shadow view, number of views, whether they are a cube's faces; the radius
};

struct Lamps {
  vec4 count;  // y, z: how far a draft may lie below its mesh, at the eye and for each metre from it
  Lamp at[MAX_LAMPS];
};
