pragma solidity >=0.8.4;
contract C {
    function risky(uint256 a) external pure returns (uint256, string memory) {
        require(a != 1, "one");
        return (10 / a, "ok");
    }
    function f(uint256 a) public view returns (uint256) {
        try this.risky(a) returns (uint256 value, string memory) { return value; }
        catch Error(string memory reason) { return bytes(reason).length; }
        catch Panic(uint256 code) { return code; }
        catch (bytes memory data) { return data.length; }
    }
}
// ----
// f(uint256): 0 -> 0x12
// f(uint256): 1 -> 3
// f(uint256): 2 -> 5
