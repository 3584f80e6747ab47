// Depth alone, of what lies behind the layers that have been peeled off.
#include "lib/peeled.glsl"

void main()
{
  if (!is_behind(peeled)) {
    discard;
  }
}
