pragma solidity >=0.8.21;
type Fixed is int64;
using {add as +, negate as -, same as ==} for Fixed global;
function add(Fixed a, Fixed b) pure returns (Fixed) { return Fixed.wrap(Fixed.unwrap(a) + Fixed.unwrap(b)); }
function negate(Fixed a) pure returns (Fixed) { return Fixed.wrap(-Fixed.unwrap(a)); }
function same(Fixed a, Fixed b) pure returns (bool) { return Fixed.unwrap(a) == Fixed.unwrap(b); }
contract C {
    function f(Fixed a) public pure returns (Fixed, bool) { return (a + a, -a == a); }
}
// ----
// f(int64): 4 -> 8, false
