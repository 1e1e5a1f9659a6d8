==== Source: shapes.sol ====
uint256 constant SIDES = 4;
struct Box { uint256 width; }
function area(Box memory box) pure returns (uint256) { return box.width ** 2; }
contract Base { function one() public pure returns (uint256) { return 1; } }
==== Source: main.sol ====
pragma solidity >=0.7.6;
import "shapes.sol" as Shapes;
import * as All from "shapes.sol";
import {area as measure, Box} from "shapes.sol";
contract C is Shapes.Base {
    function f() public pure returns (uint256) { return measure(Box(Shapes.SIDES)) + All.area(All.Box(one())); }
}
// ----
// f() -> 17
