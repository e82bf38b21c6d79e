export const VERTEX = /* glsl */ `
in vec3 position;
out vec2 place;
void main() {
  place = position.xy;
  gl_Position = vec4(position.xy, 0.0, 1.0);
}`

/** One parallel ray for each pixel, front to back. Positions are patient mm from the middle of the volume. */
export const FRAGMENT = /* glsl */ `
precision highp float;
precision highp sampler3D;
uniform sampler3D voxels;
uniform sampler2D transfer;
// The middle of the view, and from there to its right and top edges.
uniform vec3 middle, right, up, forward;
uniform mat3 toTexture;
uniform vec3 texel, clipLow, clipHigh;
// From a stored value to its place in the transfer function, or in the window.
uniform vec2 toShare;
uniform float stepLength, opacityLength;
uniform bool maximum;
in vec2 place;
out vec4 colour;

vec2 crossing(vec3 from, vec3 along, vec3 low, vec3 high) {
  vec3 safe = mix(along, vec3(1e-12), lessThan(abs(along), vec3(1e-12)));
  vec3 a = (low - from) / safe, b = (high - from) / safe;
  vec3 entry = min(a, b), exit = max(a, b);
  return vec2(max(entry.x, max(entry.y, entry.z)), min(exit.x, min(exit.y, exit.z)));
}

float shareAt(vec3 at) {
  return textureLod(voxels, at, 0.0).r * toShare.x + toShare.y;
}

// The light is at the eye. Where nothing changes, as on a cut face, there is no surface to shade.
vec3 lit(vec3 albedo, vec3 at) {
  vec3 change;
  for (int axis = 0; axis < 3; axis++) {
    vec3 aside = vec3(equal(ivec3(axis), ivec3(0, 1, 2))) * texel;
    change[axis] = shareAt(at + aside) - shareAt(at - aside);
  }
  vec3 gradient = (change / texel) * toTexture;
  float facing = abs(dot(gradient, forward)) / max(length(gradient), 1e-12);
  vec3 shaded = albedo * (0.22 + 0.72 * facing) + 0.12 * pow(facing, 30.0);
  return mix(0.8 * albedo, shaded, smoothstep(0.02, 0.12, length(change)));
}

void main() {
  vec3 from = middle + place.x * right + place.y * up;
  vec3 start = toTexture * from + 0.5, along = toTexture * forward;
  vec2 box = crossing(start, along, vec3(0.0), vec3(1.0)), kept = crossing(from, forward, clipLow, clipHigh);
  float near = max(box.x, kept.x), far = min(box.y, kept.y);
  // Rays that start in step would draw contour lines.
  float jitter = fract(52.98292 * fract(dot(gl_FragCoord.xy, vec2(0.06711056, 0.00583715))));
  vec4 sum = vec4(0.0);
  float most = -1e30, least = 1e30;
  for (float depth = near + jitter * min(stepLength, far - near); depth < far; depth += stepLength) {
    vec3 at = start + depth * along;
    float share = shareAt(at);
    if (maximum) {
      most = max(most, share);
      least = min(least, share);
      continue;
    }
    vec4 matter = textureLod(transfer, vec2(share, 0.5), 0.0);
    if (matter.a < 0.001) continue;
    float alpha = 1.0 - pow(1.0 - min(matter.a, 0.999), stepLength / opacityLength);
    sum += (1.0 - sum.a) * alpha * vec4(lit(matter.rgb, at), 1.0);
    if (sum.a > 0.98) break;
  }
  // An inverted window runs backwards, so the largest value has the least share.
  colour = vec4(!maximum ? sum.rgb : vec3(near >= far ? 0.0 : toShare.x > 0.0 ? most : least), 1.0);
}`
