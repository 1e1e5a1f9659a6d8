// SPDX-License-Identifier: UNLICENSED
pragma solidity >=0.4.22;

// Wrap.sol:2: `total += x` is 276, which becomes 20 in uint8, and reaches storage
// This test passes while the fault is there. Put it into the project's test folder.
contract Soldiff_wrap_Wrap_2_Test {
    function test_reproduces() public {
        bytes memory answer = creationCode();
        cheat(abi.encodeWithSignature("deal(address,uint256)", address(0x1212121212121212121212121212120000000012), uint256(10000000000000000000000000000)));
        cheat(abi.encodeWithSignature("deal(address,uint256)", address(0x00000000000000000000000000000000000A11cE), uint256(10000000000000000000000000000)));
        cheat(abi.encodeWithSignature("deal(address,uint256)", address(0x0000000000000000000000000000000000000B0b), uint256(10000000000000000000000000000)));
        cheat(abi.encodeWithSignature("deal(address,uint256)", address(0x000000000000000000000000000000000000cA11), uint256(10000000000000000000000000000)));

        // deployer: new Wrap()
        cheat(abi.encodeWithSignature("warp(uint256)", uint256(1700000000)));
        cheat(abi.encodeWithSignature("roll(uint256)", uint256(23333334)));
        cheat(abi.encodeWithSignature("prank(address,address)", address(0x1212121212121212121212121212120000000012), address(0x1212121212121212121212121212120000000012)));
        require(deploy(0, abi.encodePacked(answer, hex"")) == address(0x822D76F4C4ac0D26e89071fB06f116e7F3fc7a56), "the contract has another address");

        // alice: add(23)
        cheat(abi.encodeWithSignature("prank(address,address)", address(0x00000000000000000000000000000000000A11cE), address(0x00000000000000000000000000000000000A11cE)));
        answer = send(address(0x822D76F4C4ac0D26e89071fB06f116e7F3fc7a56), 0, hex"02067e6a0000000000000000000000000000000000000000000000000000000000000017");

        // alice: add(23)
        cheat(abi.encodeWithSignature("prank(address,address)", address(0x00000000000000000000000000000000000A11cE), address(0x00000000000000000000000000000000000A11cE)));
        answer = send(address(0x822D76F4C4ac0D26e89071fB06f116e7F3fc7a56), 0, hex"02067e6a0000000000000000000000000000000000000000000000000000000000000017");

        // alice: add(23)
        cheat(abi.encodeWithSignature("prank(address,address)", address(0x00000000000000000000000000000000000A11cE), address(0x00000000000000000000000000000000000A11cE)));
        answer = send(address(0x822D76F4C4ac0D26e89071fB06f116e7F3fc7a56), 0, hex"02067e6a0000000000000000000000000000000000000000000000000000000000000017");

        // alice: add(23)
        cheat(abi.encodeWithSignature("prank(address,address)", address(0x00000000000000000000000000000000000A11cE), address(0x00000000000000000000000000000000000A11cE)));
        answer = send(address(0x822D76F4C4ac0D26e89071fB06f116e7F3fc7a56), 0, hex"02067e6a0000000000000000000000000000000000000000000000000000000000000017");

        // alice: add(23)
        cheat(abi.encodeWithSignature("prank(address,address)", address(0x00000000000000000000000000000000000A11cE), address(0x00000000000000000000000000000000000A11cE)));
        answer = send(address(0x822D76F4C4ac0D26e89071fB06f116e7F3fc7a56), 0, hex"02067e6a0000000000000000000000000000000000000000000000000000000000000017");

        // alice: add(23)
        cheat(abi.encodeWithSignature("prank(address,address)", address(0x00000000000000000000000000000000000A11cE), address(0x00000000000000000000000000000000000A11cE)));
        answer = send(address(0x822D76F4C4ac0D26e89071fB06f116e7F3fc7a56), 0, hex"02067e6a0000000000000000000000000000000000000000000000000000000000000017");

        // alice: add(23)
        cheat(abi.encodeWithSignature("prank(address,address)", address(0x00000000000000000000000000000000000A11cE), address(0x00000000000000000000000000000000000A11cE)));
        answer = send(address(0x822D76F4C4ac0D26e89071fB06f116e7F3fc7a56), 0, hex"02067e6a0000000000000000000000000000000000000000000000000000000000000017");

        // alice: add(23)
        cheat(abi.encodeWithSignature("prank(address,address)", address(0x00000000000000000000000000000000000A11cE), address(0x00000000000000000000000000000000000A11cE)));
        answer = send(address(0x822D76F4C4ac0D26e89071fB06f116e7F3fc7a56), 0, hex"02067e6a0000000000000000000000000000000000000000000000000000000000000017");

        // alice: add(23)
        cheat(abi.encodeWithSignature("prank(address,address)", address(0x00000000000000000000000000000000000A11cE), address(0x00000000000000000000000000000000000A11cE)));
        answer = send(address(0x822D76F4C4ac0D26e89071fB06f116e7F3fc7a56), 0, hex"02067e6a0000000000000000000000000000000000000000000000000000000000000017");

        // alice: add(23)
        cheat(abi.encodeWithSignature("prank(address,address)", address(0x00000000000000000000000000000000000A11cE), address(0x00000000000000000000000000000000000A11cE)));
        answer = send(address(0x822D76F4C4ac0D26e89071fB06f116e7F3fc7a56), 0, hex"02067e6a0000000000000000000000000000000000000000000000000000000000000017");

        // alice: add(23)
        cheat(abi.encodeWithSignature("prank(address,address)", address(0x00000000000000000000000000000000000A11cE), address(0x00000000000000000000000000000000000A11cE)));
        answer = send(address(0x822D76F4C4ac0D26e89071fB06f116e7F3fc7a56), 0, hex"02067e6a0000000000000000000000000000000000000000000000000000000000000017");

        // alice: add(23)
        cheat(abi.encodeWithSignature("prank(address,address)", address(0x00000000000000000000000000000000000A11cE), address(0x00000000000000000000000000000000000A11cE)));
        answer = send(address(0x822D76F4C4ac0D26e89071fB06f116e7F3fc7a56), 0, hex"02067e6a0000000000000000000000000000000000000000000000000000000000000017");

        require(same(answer, hex""), "the last call returned something else");
        require(same(cheat(abi.encodeWithSignature("load(address,bytes32)", address(0x822D76F4C4ac0D26e89071fB06f116e7F3fc7a56), uint256(0))), abi.encode(uint256(20))), "a slot holds something else");
    }

    // The project's own build of the contract if there is one, and otherwise the code that was audited.
    function creationCode() internal returns (bytes memory code) {
        (bool found, bytes memory answer) = attempt(address(0x7109709ECfa91a80626fF3989D68f67F5b1DD12D), 0, abi.encodeWithSignature("getCode(string)", "Wrap.sol:Wrap"));
        assembly { code := add(answer, 64) }
        if (found) return code;
        code = hex"608060405234801561001057600080fd5b5060d18061001f6000396000f3fe6080604052348015600f57600080fd5b506004361060325760003560e01c806302067e6a1460375780632ddbd13a146065575b600080fd5b606360048036036020811015604b57600080fd5b81019080803560ff1690602001909291905050506084565b005b606b60b3565b604051808260ff16815260200191505060405180910390f35b806000808282829054906101000a900460ff160192506101000a81548160ff021916908360ff16021790555050565b60008054906101000a900460ff168156fea164736f6c6343000706000a";
    }

    function cheat(bytes memory data) internal returns (bytes memory) {
        return send(address(0x7109709ECfa91a80626fF3989D68f67F5b1DD12D), 0, data);
    }

    function send(address to, uint256 value, bytes memory data) internal returns (bytes memory) {
        (bool succeeded, bytes memory answer) = attempt(to, value, data);
        require(succeeded, "a call failed");
        return answer;
    }

    function attempt(address to, uint256 value, bytes memory data) internal returns (bool succeeded, bytes memory answer) {
        uint256 size;
        assembly {
            succeeded := call(gas(), to, value, add(data, 32), mload(data), 0, 0)
            size := returndatasize()
        }
        answer = new bytes(size);
        assembly { returndatacopy(add(answer, 32), 0, size) }
    }

    function deploy(uint256 value, bytes memory code) internal returns (address created) {
        assembly { created := create(value, add(code, 32), mload(code)) }
        require(created != address(0), "a deployment failed");
    }

    function same(bytes memory one, bytes memory other) internal pure returns (bool) {
        return keccak256(one) == keccak256(other);
    }
}
