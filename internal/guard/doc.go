// Package guard keeps finished forecasts possible: nobody walks through a wall or through someone else.
// The models' own forces do most of that, but a force is a preference, and these are rules. They follow no paper.
//
// [Apply] is the last thing that a model does. It holds each sample back from obstacles, and takes weight from
// those that were held back. Then it bends apart the paths of people who would touch.
// [Step] and [KeepRight] serve during a rollout, while a model is still moving people step by step.
//
// Read guard.go first, and then walls.go and bodies.go, which hold the two rules. The rest support them:
//
//	step.go        one step among obstacles: stopping short, or sliding along
//	solid.go       telling a pillar, which someone inside may leave, from a room
//	encounter.go   finding which people come near each other, and when
//	headon.go      choosing a side when two people meet exactly head-on
package guard
